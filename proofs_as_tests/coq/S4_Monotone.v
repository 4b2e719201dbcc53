(** Section 4.2: rounding any monotone program under a small-space source. The states of each layer
    are numbered in their order, from 0, which accepts most. *)

From Sharpknap Require Export Rounding S2_Sources.
Open Scope Z_scope.

Section Monotone.
  Variable accepting : Z -> bool.

  Definition accepts (M : program) (v : Z) (z : list Z) : bool := accepting (run M v z).

  (** A(w) is a subset of A(v). *)
  Definition covers (M : program) (v w : Z) : Prop :=
    forall z, In z (strings (length M)) -> accepts M w z = true -> accepts M v z = true.

  (** Definition 4.1, for a program whose first layer has the states 0 to [top]. It asks only that
      the sets are nested; edges may cross. *)
  Fixpoint monotone (top : Z) (M : program) : Prop :=
    (forall v w, 0 <= v <= w -> w <= top -> covers M v w) /\
    match M with
    | [] => True
    | e :: M' =>
        (forall v x, 0 <= v <= top -> 0 <= x <= 1 -> 0 <= target e v x <= last_state e) /\
        monotone (last_state e) M'
    end.

  Lemma nested top M v w : monotone top M -> 0 <= v <= w -> w <= top -> covers M v w.
  Proof. destruct M; intros [H _]; apply H. Qed.

  Lemma covers_cons e M v w :
    covers (e :: M) v w <-> forall x, 0 <= x <= 1 -> covers M (target e v x) (target e w x).
  Proof.
    split; [intros all x ? z ?; now apply (all (x :: z)), in_strings|].
    intros each ? (x & z & -> & ? & ?)%strings_inv. now apply each.
  Qed.

  (** States to keep in every layer besides the breakpoints: none in the paper, and b + 1 for a
      knapsack (erratum G1). Each must accept less than the state before it. *)
  Variable always : list Z.

  Fixpoint set_apart (M : program) : Prop :=
    match M with
    | [] => True
    | e :: M' =>
        (forall s, In s always -> 0 < s <= last_state e -> ~ covers M' s (s - 1)) /\ set_apart M'
    end.

  Context {U : Type}.
  Variable eta : Q.
  Implicit Types (states : list U) (D : list (draw U)).

  (** B: the breakpoints (4.1) of every source state, in a layer from which [later] goes on. *)
  Definition union (states : list U) (D : list (draw U)) (later : program) (top : Z) : list Z :=
    always ++ flat_map (fun u => breakpoints eta (fun v => Pr D u (accepts later v)) top) states.

  (** M^i: the first i layers of edges are those of M, and the others are rounded. *)
  Fixpoint rounded (i : nat) (M : program) (D : list (draw U)) : program :=
    match M, D with
    | e :: M', d :: D' =>
        let later := rounded (pred i) M' D' in
        let round := match i
          with O => down (union (reached d) D' later (last_state e)) | _ => id end in
        Edges (fun v x => round (target e v x)) (last_state e) :: later
    | _, _ => M
    end.

  Lemma rounded_length M : forall i D, length (rounded i M D) = length M.
  Proof. induction M; intros i [|]; cbn; auto. Qed.

  Lemma last_stage M : forall D, rounded (length M) M D = M.
  Proof. induction M as [|[] M IH]; intros [|]; cbn; now rewrite ?IH. Qed.

  Hypothesis eta_nonneg : (0 <= eta)%Q.

  (** The hypotheses of this section, which pass from each layer to the next. *)
  Definition setting (top : Z) (M : program) (states : list U) (D : list (draw U)) : Prop :=
    monotone top M /\ set_apart M /\ source states D /\ length D = length M.

  Lemma setting_next top e M states d D :
    setting top (e :: M) states (d :: D) ->
    setting (last_state e) M (reached d) D /\
    forall v x, 0 <= v <= top -> 0 <= x <= 1 -> 0 <= target e v x <= last_state e.
  Proof. unfold setting. cbn. intuition. Qed.

  Lemma Pr_covers M states D u v w : source states D -> length D = length M -> In u states ->
    covers M v w -> (Pr D u (accepts M w) <= Pr D u (accepts M v))%Q.
  Proof. intros ? same ? ?. apply (Pr_le D states); now rewrite ?same. Qed.

  (** States that accept the same strings are never parted, since no P_u drops between them. *)
  Lemma down_keeps_inclusion top M states D later v w (B := union states D later top) :
    monotone top M -> source states D -> length D = length later ->
    (forall s, In s always -> 0 < s <= top -> ~ covers M s (s - 1)) ->
    (forall v w, 0 <= v <= top -> 0 <= w <= top -> covers M v w -> covers later v w) ->
    0 <= v <= top -> 0 <= w <= top -> covers M v w -> down B v <= down B w.
  Proof.
    intros ordered valid same apart passes ? ? inclusion.
    pose proof (down_range B v). pose proof (down_range B w).
    destruct (down_kept B v) as [|kept]; [lia|]. set (s := down B v) in *.
    destruct (Z_le_gt_dec s w); [now apply down_greatest | exfalso].
    assert (flat : covers M s (s - 1)).
    { intros z ? ?. apply (nested top M s v), inclusion, (nested top M w (s - 1)); easy || lia. }
    apply in_app_iff in kept as [|(u & start & found)%in_flat_map]; [apply (apart s); easy || lia|].
    apply breakpoints_step in found; [|assumption | intros; now apply (Pr_range D states) | lia].
    apply (Qlt_not_le _ _ found), (Pr_covers _ states), passes; easy || lia.
  Qed.

  Lemma inclusion_survives M : forall i top states D, setting top M states D ->
    forall v w, 0 <= v <= top -> 0 <= w <= top -> covers M v w -> covers (rounded i M D) v w.
  Proof.
    induction M as [|e M IH]; intros i top states [|d D] fine v w hv hw inclusion; try assumption.
    destruct (setting_next _ _ _ _ _ _ fine) as [later inside]. apply covers_cons. intros x bit.
    apply covers_cons with (x := x) in inclusion; [cbn [target] | assumption].
    apply (inside _ x) in hv, hw; try assumption. pose proof (IH (pred i) _ _ _ later) as passes.
    destruct i; [|now apply passes]. set (B := union _ _ _ _).
    pose proof (down_range B (target e v x)). pose proof (down_range B (target e w x)).
    destruct later as (ordered & _ & valid & same), fine as (_ & [apart _] & _).
    apply passes, (nested (last_state e)); try (assumption || lia). split; [lia|].
    now apply (down_keeps_inclusion _ M); rewrite ?rounded_length.
  Qed.

  (** Lemma 4.4: M^i is monotone, in the order of M. *)
  Theorem lemma_4_4 M :
    forall i top states D, setting top M states D -> monotone top (rounded i M D).
  Proof.
    induction M as [|e M IH]; intros i top states [|d D] fine; try apply fine.
    destruct (setting_next _ _ _ _ _ _ fine) as [later inside]. split; [|split; [|eauto]].
    - intros. apply (inclusion_survives _ i _ _ _ fine), (nested top); apply fine || lia.
    - intros v x ? ?. cbn. specialize (inside v x). destruct i; [|auto].
      set (B := union _ _ _ _). pose proof (down_range B (target e v x)). lia.
  Qed.

  (** Lemma 4.5: rounding more layers loses no accepted suffix. With j = n, M^j is M. *)
  Theorem lemma_4_5 M : forall i j top states D v z, setting top M states D ->
    (i <= j)%nat -> 0 <= v <= top -> In z (strings (length M)) ->
    accepts (rounded j M D) v z = true -> accepts (rounded i M D) v z = true.
  Proof.
    induction M as [|e M IH]; intros i j top states [|d D] v z fine ? hv string; try easy.
    apply strings_inv in string as (x & rest & -> & bit & ?).
    destruct (setting_next _ _ _ _ _ _ fine) as [later inside]. specialize (inside v x hv bit).
    destruct i, j; try easy; intros accepted; [|apply (IH i j _ _ _ _ rest later); easy || lia].
    apply (IH 0%nat j _ _ _ _ rest later) in accepted; try (assumption || lia).
    revert accepted. apply (nested (last_state e) (rounded 0 M D)); rewrite ?rounded_length;
      [eapply lemma_4_4, later | now apply down_range | easy..].
  Qed.

  Lemma one_layer_loses top M states D u v (later := rounded 0 M D) :
    setting top M states D -> In u states -> 0 <= v <= top ->
    (Pr D u (accepts later (down (union states D later top) v))
      <= (1 + eta) * Pr D u (accepts later v))%Q.
  Proof.
    intros fine ? ?. pose proof (lemma_4_4 _ 0 _ _ _ fine). destruct fine as (_ & _ & ? & ?).
    apply (rounding_loss eta (fun v => Pr D u (accepts later v))) with (top := top); try assumption.
    - intros. now apply (Pr_range D states).
    - intros ? ? ? ?.
      apply (Pr_covers _ states), (nested top); subst later; now rewrite ?rounded_length.
    - intros s ?. apply in_or_app. right. apply in_flat_map. eauto.
  Qed.

  (** Lemma 4.7: from every state of the source, each rounded layer adds at most a factor 1 +
      eta. *)
  Theorem lemma_4_7 M : forall i top states D u v,
    setting top M states D -> In u states -> 0 <= v <= top ->
    (Pr D u (accepts (rounded i M D) v) <= power (1 + eta) (length M - i) * Pr D u (accepts M v))%Q.
  Proof.
    induction M as [|e M IH]; intros i top states D u v fine start hv;
      [cbn [rounded length Nat.sub power]; lra|].
    destruct D as [|d D]; [now destruct fine as (_ & _ & _ & [=])|].
    destruct (setting_next _ _ _ _ _ _ fine) as [later inside]. set (g := power _ _).
    enough (term : forall x, 0 <= x <= 1 ->
      (edge d u x * Pr D (next d u x) (fun z => accepts (rounded i (e :: M) (d :: D)) v (x :: z)) <=
       edge d u x * (g * Pr D (next d u x) (fun z => accepts (e :: M) v (x :: z))))%Q).
    { rewrite !Pr_cons. pose proof (term 0 ltac:(lia)). pose proof (term 1 ltac:(lia)). lra. }
    intros x bit. specialize (inside v x hv bit).
    apply (along_edge states d D u x (fun u => Pr D u _) (fun u => g * Pr D u _)%Q);
      [apply fine | assumption.. |].
    intros u' follows. specialize (IH (pred i) _ _ _ u' _ later follows inside).
    destruct i; [|exact IH].
    eapply Qle_trans; [exact (one_layer_loses _ _ _ _ _ _ later follows inside)|].
    subst g. rewrite Nat.sub_0_r in *. cbn [length power pred] in *.
    change (fun z => accepts (e :: M) v (x :: z)) with (accepts M (target e v x)). nra.
  Qed.
End Monotone.
