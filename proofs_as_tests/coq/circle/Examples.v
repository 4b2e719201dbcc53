(** The hypotheses of the circle method can be met, with a die and with nodes of all three kinds:
    evaluated, skipped, and past the walk. *)

From Sharpknap Require Import Interval.

Definition pairs : list (Z * Z) := [(3, 1); (5, 1); (7, 2)]%Z.
Definition items : list item := map integer_item pairs.
Definition laws : list item := map (tilt (1 / 2)) items.

Definition plan : choices := {|
  half := 10; radius := 1 / 2; inner := 1 / 4; outer := 3 / 4; faces := 2; stop := 5;
  evaluated k := (k <? 3)%Z; damping _ := 1 |}.

Lemma items_are_proper : Forall proper items.
Proof. apply integers_are_proper. now repeat constructor. Qed.

Lemma plan_is_admissible : admissible plan laws.
Proof.
  repeat split; try (cbn; lra || lia). intros. apply psi_range, tilts_are_laws, items_are_proper.
Qed.

Example seven_solutions :
  lower_bound items plan (Window 12 None) <= 7 <= upper_bound items plan (Window 12 None).
Proof.
  apply (circle_encloses_the_count pairs 12 plan);
    [now repeat constructor | exact plan_is_admissible].
Qed.

Example a_range (W := Window 12 (Some 5%Z)) :
  lower_bound items plan W <= mass items (inside W) <= upper_bound items plan W.
Proof.
  pose proof items_are_proper. pose proof plan_is_admissible.
  split; [apply circle_lower_bound | apply circle_upper_bound]; try assumption; cbn; lia.
Qed.

Example the_nodes (W := Window 12 None) :
  Rabs (over (die 2 :: laws) (through (1 / 2) W (wrapped 21 (1 / 2))) - seen plan laws W)
    <= doubt plan W.
Proof.
  apply (circle_nodes plan);
    [apply tilts_are_laws, items_are_proper | exact plan_is_admissible | easy].
Qed.

Example the_aliases :
  over (die 2 :: laws) (fun s => alias 21 (1 / 2) (12 - s)) <= aliases items plan 12.
Proof. exact (circle_aliases items plan items_are_proper plan_is_admissible 12). Qed.

(** Two fair coins worth 100 and 101 act as one term with d = 1, which damps the node 5 of 20. *)
Definition coin (a : Z) : item := [(0%Z, 1 / 2); (a, 1 / 2)].

Example differencing_damps : psi 20 5 [coin 100; coin 101] <= exp (- 121 / 1024).
Proof.
  eapply Rle_trans; [apply (circle_damping 20 5 _ [(1%Z, 1 / 8)] (fun _ => 1 / 4))|].
  - repeat apply Forall_cons; [| |apply Forall_nil]; (split; [intros ? [<-|[<-|[]]]|]); cbn; lra.
  - eapply round_down; [|apply (difference _ (100%Z, 1 / 2 * (1 / 2)) (101%Z, 1 / 2 * (1 / 2)) [])];
      try (cbn; lra).
    apply (every_pair (coin 100)), (every_pair (coin 101) [] []), no_items.
  - intros d q [[= <- <-]|[]]. repeat split; try lra. exists 0%Z. simpl. lra.
  - apply exp_le. cbn. lra.
Qed.
