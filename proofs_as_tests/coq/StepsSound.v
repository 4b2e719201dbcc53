(** The checker of step certificates is sound. [solves] is defined in StepsProblem.v. *)

From Sharpknap Require Export StepsProblem.

(** If the checker accepts a certificate, the solutions of the problem as stated are exactly the
    points of a box that pass a test, and their count lies within the claimed bounds. This covers
    rational weights of either sign, all four relations, and bounded and unbounded items. *)
Theorem checker_sound c : judge c = Holds ->
  exists bounds holds,
    (forall x, solves (stated c) x <-> In x (points bounds) /\ holds x = true) /\
    lower c <= count bounds holds <= upper c.
Proof.
  unfold judge. destruct (restate (stated c)) as [k|] eqn:restated; [|discriminate].
  apply restate_sound in restated as (nonneg & bounds & holds & solutions & same).
  destruct (check_side Upper _ _ _) eqn:above; try discriminate. intros below.
  apply check_side_sound in above, below; try assumption.
  exists bounds, holds. now rewrite same.
Qed.

(** The same without a box: list the solutions in any way, each once, and the length of the list
    lies within the claimed bounds. *)
Theorem checker_bounds_every_listing c solutions :
  judge c = Holds -> NoDup solutions -> (forall x, In x solutions <-> solves (stated c) x) ->
  lower c <= Z.of_nat (length solutions) <= upper c.
Proof.
  intros (bounds & holds & box & enclosed)%checker_sound distinct listed.
  replace (length solutions) with (length (filter holds (points bounds))); [assumption|].
  apply Nat.le_antisymm; apply NoDup_incl_length; auto using NoDup_filter, points_distinct;
    intros x; now rewrite filter_In, listed, box.
Qed.

(** x / 2 - y / 3 > -1/3, with x in {0, 1} and y unbounded, has the solutions (0, 0), (1, 0), (1, 1)
    and (1, 2). It is restated as 3 (1 - x) + 2 y <= 4. *)
Definition four_solutions (claim : Z) : certificate :=
  let layers := [Flat 4; Cut 1 (Flat 3) (Cut 3 (Flat 2) (Flat 1)); Flat 1] in
  let its := [StatedItem (1 # 2) (Some 1); StatedItem (-1 # 3) None] in
  Certificate (Problem its Above (-1 # 3)) claim claim layers layers.

Example a_true_claim_is_accepted : exists solutions,
  (forall x, In x solutions <-> solves (stated (four_solutions 4)) x) /\
  4 <= Z.of_nat (length solutions) <= 4.
Proof.
  destruct (checker_sound (four_solutions 4) eq_refl) as (bounds & holds & box & _).
  assert (listed : forall x,
    In x (filter holds (points bounds)) <-> solves (stated (four_solutions 4)) x).
  { intros. now rewrite filter_In, box. }
  eexists. split; [exact listed|].
  now apply (checker_bounds_every_listing (four_solutions 4));
    [|apply NoDup_filter, points_distinct|].
Qed.

Example false_claims_are_refuted :
  judge (four_solutions 3) = Unsupported Upper 3 4 /\
  judge (four_solutions 5) = Unsupported Lower 5 4.
Proof. now split. Qed.
