(** The hypotheses of Section 4 can be met, on instances in which rounding merges states. *)

From Sharpknap Require Import S4_Multidimensional.
Open Scope Z_scope.

(** A Markov chain: a one has the chance 1/4 at first and after a zero, and 3/4 after a one. *)
Definition link : draw bool :=
  Draw (fun last : bool => if last then 3 # 4 else 1 # 4) (fun _ x => x =? 1) [false; true].
Definition chain : list (draw bool) := repeat link 5.

Lemma chain_is_a_source n : forall states,
  source states (repeat link n) /\ least_edge (1 # 4) states (repeat link n).
Proof.
  induction n; [easy|]. split; (split; [|apply IHn]); intros [] x _ _; unfold edge; cbn.
  all: destruct (x =? 0), (x =? 1); easy || (split; [easy | auto]).
Qed.

Definition five : list Z := [3; 5; 7; 9; 11].
Definition M : program := exact 17 five.
Definition stage (i : nat) : program := rounded (at_most 17) [18] (1 # 2) i M chain.

Lemma five_naturals : naturals five.
Proof. now repeat constructor. Qed.

Lemma all_is_set : setting (at_most 17) [18] 18 M [false] chain.
Proof.
  split; [apply (exact_monotone 17), five_naturals|].
  split; [apply (rejecting_state_apart 17), five_naturals|].
  now split; [apply chain_is_a_source|].
Qed.

Example rounding_adds_strings :
  count (bits 5) (accepts (at_most 17) M 0) < count (bits 5) (accepts (at_most 17) (stage 0) 0).
Proof. now vm_compute. Qed.

Example still_monotone : monotone (at_most 17) 18 (stage 0).
Proof. now apply lemma_4_4 with [false], all_is_set. Qed.

Example a_solution_is_kept : accepts (at_most 17) (stage 0) 0 [1; 1; 0; 1; 0] = true.
Proof.
  apply lemma_4_5 with 5%nat 18 [false]; [easy | exact all_is_set | lia | lia | | now vm_compute].
  apply in_points. now repeat constructor.
Qed.

Example the_error_is_bounded :
  (Pr chain false (accepts (at_most 17) (stage 0) 0)
   <= power (1 + (1 # 2)) (length M - 0) * Pr chain false (accepts (at_most 17) M 0))%Q.
Proof. apply lemma_4_7 with 18 [false]; [easy | exact all_is_set | now left | lia]. Qed.

Example narrow : width_at_most (length [18] + 2 * (18 + 1)) (stage 0).
Proof.
  apply lemma_4_6 with (p := 1 # 4) (states := [false]) (u := false);
    try apply chain_is_a_source; now repeat constructor.
Qed.

Example the_main_theorem :
  width_at_most (2 * (73 + 1)) (rounded (at_most 17) [] (eta_for 1 (length M)) 0 M chain).
Proof.
  destruct (theorem_4_2 (at_most 17) 18 M 0 chain false 1) as (_ & _ & _ & width);
    try apply all_is_set; try easy.
  apply (width _ (1 # 4)); try apply chain_is_a_source; now repeat constructor.
Qed.

Example within_a_tenth (truth := Pr chain false (fits five 17)) :
  (truth <= Pr chain false (rounded_fits (eta_for (1 # 10) (length five)) chain five 17)
     <= (1 + (1 # 10)) * truth)%Q.
Proof. apply theorem_1_6; [easy | exact five_naturals | easy | apply all_is_set | easy]. Qed.

(** Two constraints on three items. Dyer's set has a point more than there are solutions. *)
Definition two : list constraint := [([34; 33; 34], 100); ([1; 2; 3], 6)].

Lemma two_are_fine : Forall (on_items 3) two.
Proof. now repeat constructor. Qed.

Example dyers_set_is_dense :
  count (bits 3) (obeys_all two) < count (bits 3) (support two)
    <= 16 * count (bits 3) (obeys_all two).
Proof. split; [reflexivity | apply (theorem_4_3 3 two two_are_fine)]. Qed.

Example two_constraints : exists (D : list (draw (list Z -> bool))) eta,
  7 <= by_all two D 1 /\ (by_all two D eta <= (1 + (1 # 10)) * 7%Z)%Q.
Proof.
  destruct (claim_2_4 3 (support two)) as (D & three & valid & even). exists D.
  pose proof two_are_fine as fine. rewrite <- three in fine.
  replace 7 with (count (bits (length D)) (obeys_all two)) by now rewrite three.
  eexists. split.
  - now apply (bounds_of_theorem_1_2 two D _ fine valid even).
  - now apply (theorem_1_2 two D _ fine valid even).
Qed.
