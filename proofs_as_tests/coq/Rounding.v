(** What the rule achieves in one layer: little is lost, and few states are kept. *)

From Sharpknap Require Export Breakpoints.
Open Scope Z_scope.

(** * Rounding down to a breakpoint *)

Lemma down_cons s kept v :
  down (s :: kept) v = if s <=? v then Z.max s (down kept v) else down kept v.
Proof. reflexivity. Qed.

Lemma down_range kept v : 0 <= v -> 0 <= down kept v <= v.
Proof. induction kept as [|s]; [cbn | rewrite down_cons; destruct (Z.leb_spec s v)]; lia. Qed.

Lemma down_greatest kept v s : In s kept -> s <= v -> s <= down kept v.
Proof.
  induction kept as [|t ? IH]; [easy|]. rewrite down_cons.
  intros [<-|found] ?; [|specialize (IH found)]; destruct (Z.leb_spec t v); lia.
Qed.

Lemma down_kept kept v : In (down kept v) (0 :: kept).
Proof.
  induction kept as [|s kept IH]; [now left|]. rewrite down_cons. cbn [In] in *.
  destruct (s <=? v); [destruct (Z.max_spec s (down kept v)) as [[_ ->]|[_ ->]]|]; tauto.
Qed.

Lemma down_mono kept v w : v <= w -> down kept v <= down kept w.
Proof.
  intros. induction kept as [|s]; [easy|]. rewrite !down_cons.
  destruct (Z.leb_spec s v), (Z.leb_spec s w); lia.
Qed.

Definition falling (P : Z -> Q) (top : Z) : Prop :=
  forall v w, 0 <= v <= w -> w <= top -> (P w <= P v)%Q.

Section Rule.
  Variables (eta : Q) (P : Z -> Q).
  Hypothesis eta_nonneg : (0 <= eta)%Q.

  Lemma dropped_spec current v :
    BoolSpec ((1 + eta) * P v < P current)%Q (P current <= (1 + eta) * P v)%Q
      (dropped eta P current v).
  Proof.
    unfold dropped. destruct (Qle_bool _ _) eqn:E; constructor; [now apply Qle_bool_iff|].
    apply Qnot_le_lt. rewrite <- Qle_bool_iff. congruence.
  Qed.

  Lemma scan_incl states : forall current, incl (scan eta P current states) states.
  Proof.
    induction states; intros; cbn; [easy|].
    destruct (dropped _ _ _ _); auto using incl_cons, incl_tl, in_eq.
  Qed.

  Lemma breakpoints_range top s : 0 <= top -> In s (breakpoints eta P top) -> 0 <= s <= top.
  Proof. intros ? [|?%scan_incl%in_range]; lia. Qed.

  (** * The loss in one layer *)

  Hypothesis P_nonneg : forall v, (0 <= P v)%Q.

  Lemma scan_covers v n : forall current first,
    current < first -> first <= v < first + Z.of_nat n ->
    exists s, In s (current :: scan eta P current (range first n)) /\
              s <= v /\ (P s <= (1 + eta) * P v)%Q.
  Proof.
    induction n; intros current first before inside; [lia|]. cbn [range scan].
    destruct (dropped_spec current first), (Z.eq_dec v first) as [->|].
    - exists first. specialize (P_nonneg first). repeat split; [right; now left | lia | nra].
    - destruct (IHn first (first + 1)) as (s & ? & ?); [lia..|]. exists s. now split; [right|].
    - exists current. repeat split; [now left | lia | assumption].
    - apply IHn; lia.
  Qed.

  (** Rounding raises P by at most 1 + eta, whatever is kept besides the breakpoints. *)
  Lemma rounding_loss top kept v :
    falling P top -> incl (breakpoints eta P top) kept -> 0 <= v <= top ->
    (P (down kept v) <= (1 + eta) * P v)%Q.
  Proof.
    intros falls keeps inside. pose proof (down_range kept v).
    destruct (Z.eq_dec v 0) as [->|].
    { replace (down kept 0) with 0 by lia. specialize (P_nonneg 0). nra. }
    destruct (scan_covers v (Z.to_nat top) 0 1) as (s & found & below & close); [lia..|].
    apply (Qle_trans _ (P s)); [|assumption].
    pose proof (down_greatest kept v s (keeps s found) below).
    apply breakpoints_range in found; [apply falls|]; lia.
  Qed.

  (** * The number of breakpoints *)

  Lemma scan_length least states : (0 < least)%Q -> (forall v, 0 < P v -> least <= P v)%Q ->
    forall w current, (P current < power (1 + eta) w * least)%Q ->
    (length (scan eta P current states) <= w)%nat.
  Proof.
    intros ? gap. induction states as [|v rest IH]; intros w current small; cbn; [lia|].
    destruct (dropped_spec current v); [|auto]. destruct w; cbn in *.
    - specialize (gap current). specialize (P_nonneg v). nra.
    - apply le_n_S, IH. nra.
  Qed.

  (** If no positive P is below [least], and w factors 1 + eta lead from there to beyond P(0),
      then at most w + 1 states are kept. *)
  Lemma breakpoints_length least top w :
    (0 < least)%Q -> (forall v, 0 < P v -> least <= P v)%Q ->
    (P 0%Z < power (1 + eta) w * least)%Q -> (length (breakpoints eta P top) <= w + 1)%nat.
  Proof. intros. cbn. rewrite Nat.add_1_r. now apply le_n_S, (scan_length least). Qed.

  (** * Where P is flat there is no breakpoint *)

  Lemma scan_steps s n : forall current first,
    (P current <= (1 + eta) * P (first - 1)%Z)%Q ->
    In s (scan eta P current (range first n)) -> (P s < P (s - 1)%Z)%Q.
  Proof.
    induction n; intros current first close; cbn [range scan]; [easy|].
    destruct (dropped_spec current first).
    - intros [<-|later]; [nra|]. apply IHn in later; [assumption|].
      rewrite Z.add_simpl_r. specialize (P_nonneg first). nra.
    - apply IHn. now rewrite Z.add_simpl_r.
  Qed.

  Lemma breakpoints_step top s : In s (breakpoints eta P top) -> 0 < s -> (P s < P (s - 1)%Z)%Q.
  Proof.
    intros [|found] ?; [lia|]. apply scan_steps in found; [assumption|].
    specialize (P_nonneg 0). change (1 - 1) with 0. nra.
  Qed.
End Rule.
