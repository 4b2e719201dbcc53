(** Section 4.1: Dyer's rounding, as reconstructed in erratum G4. *)

From Coq Require Import ZifyBool.
From Sharpknap Require Export S2_Programs.

(** Weights and a capacity. *)
Definition constraint : Type := list Z * Z.
Definition obeys (x : list Z) (c : constraint) : bool := fits (fst c) (snd c) x.
Definition obeys_all (cs : list constraint) (x : list Z) : bool := forallb (obeys x) cs.
Definition on_items (n : nat) (c : constraint) : Prop :=
  length (fst c) = n /\ naturals (fst c) /\ 0 <= snd c.

(** The capacity b becomes N = n^2. If b = 0, then a / b is 0 in Coq, as erratum G4 wants. *)
Definition shrink (N b a : Z) : Z := if b <? a then N + 1 else N * a / b.
Definition dyer (c : constraint) : constraint :=
  let n := Z.of_nat (length (fst c)) in (map (shrink (n * n) (snd c)) (fst c), n * n).

Section OneConstraint.
  Variables N b : Z.
  Hypotheses (N_nonneg : 0 <= N) (b_nonneg : 0 <= b).

  Lemma shrink_spec a (a' := shrink N b a) : 0 <= a ->
    b < a /\ a' = N + 1 \/
    0 <= a <= b /\ 0 <= a' <= N /\ b * a' <= N * a <= b * a' + b /\ (b = 0 -> a' = 0).
  Proof.
    intros. subst a'. unfold shrink. destruct (Z.ltb_spec b a); [now left | right].
    destruct (Z.eq_dec b 0) as [->|]; [rewrite Zdiv_0_r; nia|].
    pose proof (Z.div_mod (N * a) b). pose proof (Z.mod_pos_bound (N * a) b). nia.
  Qed.

  Lemma shrunk_naturals a : naturals a -> naturals (map (shrink N b) a).
  Proof. induction 1 as [|w ? ?%shrink_spec]; constructor; [lia | assumption]. Qed.

  Lemma shrinking a : naturals a -> forall x, In x (strings (length a)) ->
    let old := dot a x in let new := dot (map (shrink N b) a) x in
    0 <= old /\ 0 <= new /\
    (old <= b -> b * new <= N * old /\ (b = 0 -> new = 0)) /\
    (new <= N -> N * old <= b * new + Z.of_nat (length a) * b).
  Proof.
    induction 1 as [|w a ?%shrink_spec _ IH]; [cbn; lia|].
    intros ? (x & z & -> & ? & string)%strings_inv. apply IH in string. cbn [dot map length] in *.
    cbn zeta in *. clear IH. assert (x = 0 \/ x = 1) as [-> | ->] by lia; repeat split; nia.
  Qed.
End OneConstraint.

(** * Taking an item out *)

Definition lighter : list Z -> list Z -> Prop := Forall2 Z.le.
Definition hereditary (R : list Z -> bool) : Prop :=
  forall x y, lighter y x -> R x = true -> R y = true.

Lemma lighter_refl x : lighter x x.
Proof. induction x; now constructor. Qed.

Lemma fits_hereditary a b : naturals a -> hereditary (fits a b).
Proof.
  intros nonneg x y less. unfold fits. enough (dot a y <= dot a x) by lia. revert y x less.
  induction nonneg as [|w a ? _ IH]; intros ? ? [|? ? ? ? ? less]; cbn; try lia.
  apply IH in less. nia.
Qed.

Lemma both_hereditary R S : hereditary R -> hereditary S -> hereditary (fun x => R x && S x).
Proof. intros HR HS x y less [? ?]%andb_prop. now rewrite (HR x y), (HS x y). Qed.

(** The string y with a one in place i. *)
Fixpoint put (y : list Z) (i : nat) : list Z :=
  match y, i with [], _ => [] | _ :: rest, O => 1 :: rest | v :: rest, S j => v :: put rest j end.

(** Either no item of x weighs more than b / n, or taking one out saves more than that. *)
Lemma heavy_item n b a : 0 <= b -> forall x, In x (strings (length a)) ->
  n * dot a x <= Z.of_nat (length a) * b \/
  exists y i, (i < length a)%nat /\ In y (strings (length a)) /\ put y i = x /\ lighter y x /\
              n * dot a y < n * dot a x - b.
Proof.
  intros ?. induction a as [|w a IH]; [left; cbn; lia|].
  intros ? (x & z & -> & ? & string)%strings_inv. cbn [dot length].
  destruct (Z_lt_le_dec b (n * (w * x))).
  { right. exists (0 :: z), O. assert (x = 0 \/ x = 1) as [-> | ->] by lia; [lia|].
    repeat split; [lia | now apply in_strings | constructor; [lia | apply lighter_refl] | lia]. }
  destruct (IH z string) as [|(y & i & ? & ? & <- & ? & ?)]; [left; lia | right].
  exists (x :: y), (S i). repeat split; [lia | now apply in_strings | now constructor | lia].
Qed.

(** * The density *)

Lemma dyer_keeps n c x :
  on_items n c -> In x (strings n) -> obeys x c = true -> obeys x (dyer c) = true.
Proof.
  destruct c as [a b]. intros (<- & nonneg & ?) string. unfold obeys, fits. cbn in *.
  apply (shrinking (Z.of_nat (length a) * Z.of_nat (length a)) b) in string; try easy; nia.
Qed.

(** A point of the rounded knapsack is a solution, or a solution with one more item. *)
Lemma one_item_too_many n c x : on_items n c -> In x (strings n) -> obeys x (dyer c) = true ->
  exists y, In y (strings n) /\ lighter y x /\ obeys y c = true /\
            In x (y :: map (put y) (seq 0 n)).
Proof.
  destruct c as [a b]. intros (<- & nonneg & ?) string. unfold obeys, fits. cbn [fst snd dyer] in *.
  set (n := Z.of_nat (length a)). intros relaxed. destruct (Z_le_gt_dec (dot a x) b).
  { exists x. repeat split; auto using lighter_refl, in_eq. lia. }
  assert (0 < n) by (subst n; destruct a; cbn in *; lia).
  destruct (shrinking (n * n) b) with (a := a) (x := x) as (_ & _ & _ & loss); try easy; [lia|].
  fold n in loss. assert (n * (n * dot a x) <= n * (n * b + b)) as excess by nia.
  apply Z.mul_le_mono_pos_l in excess; [|assumption].
  destruct (heavy_item n b a) with (x := x) as [light|(y & i & ? & ? & <- & ? & ?)]; try assumption.
  - fold n in light. nia.
  - exists y. repeat split; try assumption; [nia|]. right. apply in_map, in_seq. lia.
Qed.

Lemma density_of_one n c R : on_items n c -> hereditary R ->
  count (bits n) (fun x => R x && obeys x (dyer c))
  <= (Z.of_nat n + 1) * count (bits n) (fun x => R x && obeys x c).
Proof.
  intros fine closed. apply count_by_records with (undo := fun y => y :: map (put y) (seq 0 n)).
  - intros. cbn [length]. rewrite map_length, seq_length. lia.
  - intros x string [? relaxed]%andb_prop.
    destruct (one_item_too_many n c x) as (y & ? & ? & solves & ?); try assumption.
    exists y. now rewrite (closed x y), solves.
Qed.

Lemma all_hereditary n cs : Forall (on_items n) cs -> hereditary (obeys_all cs).
Proof.
  induction 1 as [|c cs (_ & ? & _)]; [easy|].
  apply both_hereditary; [now apply fits_hereditary | assumption].
Qed.

Lemma density_of_all n cs : Forall (on_items n) cs -> forall R, hereditary R ->
  count (bits n) (fun x => R x && obeys_all (map dyer cs) x)
  <= (Z.of_nat n + 1) ^ Z.of_nat (length cs) * count (bits n) (fun x => R x && obeys_all cs x).
Proof.
  induction 1 as [|c cs fine others IH]; intros R closed; [now rewrite Z.mul_1_l|].
  assert (relaxed : hereditary (fun x => obeys x (dyer c))).
  { destruct fine as (_ & ? & ?). apply fits_hereditary, shrunk_naturals; easy || lia. }
  specialize (IH _ (both_hereditary _ _ closed relaxed)).
  pose proof (density_of_one n c _ fine (both_hereditary _ _ closed (all_hereditary n cs others)))
    as last.
  cbn [length]. rewrite Nat2Z.inj_succ, Z.pow_succ_r, (Z.mul_comm _ (_ ^ _)), <- Z.mul_assoc by lia.
  etransitivity; [|apply Z.mul_le_mono_nonneg_l; [lia|]].
  - etransitivity; [|exact IH]. apply count_le. cbn. unfold obeys_all. lia.
  - etransitivity; [etransitivity; [|exact last] | apply Z.mul_le_mono_nonneg_l; [lia|]].
    all: apply count_le; cbn; unfold obeys_all; lia.
Qed.

(** Theorem 4.3: the rounded constraints have weights of at most n^2 + 1, keep every solution, and
    have at most (n + 1)^k points for each. *)
Theorem theorem_4_3 n cs : Forall (on_items n) cs ->
  (forall c a, In c cs -> In a (fst (dyer c)) -> 0 <= a <= Z.of_nat n * Z.of_nat n + 1) /\
  (forall x, In x (strings n) -> obeys_all cs x = true -> obeys_all (map dyer cs) x = true) /\
  count (bits n) (obeys_all (map dyer cs))
  <= (Z.of_nat n + 1) ^ Z.of_nat (length cs) * count (bits n) (obeys_all cs).
Proof.
  intros fine. split; [|split; [|now apply (density_of_all n cs fine (fun _ => true))]];
    rewrite Forall_forall in fine.
  - intros c ? (<- & nonneg & ?)%fine (a & <- & listed)%in_map_iff.
    apply (proj1 (Forall_forall _ _) nonneg) in listed.
    eapply (shrink_spec (Z.of_nat (length (fst c)) * Z.of_nat (length (fst c))) (snd c)) in listed;
      lia.
  - intros x string. unfold obeys_all. rewrite !forallb_forall.
    intros all ? (c & <- & ?)%in_map_iff. apply (dyer_keeps n); auto.
Qed.
