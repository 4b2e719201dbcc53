(** The count, as plainly as it can be said: list all points, keep the solutions, take the
    length. *)

From Coq Require Export Bool List ZArith Lia.
Export ListNotations.
Open Scope Z_scope.

(** The [n] whole numbers from [first] on. *)
Fixpoint range (first : Z) (n : nat) : list Z :=
  match n with O => [] | S m => first :: range (first + 1) m end.

(** 0, 1, ..., u. *)
Definition upto (u : Z) : list Z := range 0 (Z.to_nat (u + 1)).

(** All x with 0 <= x_i <= u_i. *)
Fixpoint points (bounds : list Z) : list (list Z) :=
  match bounds with
  | [] => [[]]
  | u :: rest => flat_map (fun x => map (cons x) (points rest)) (upto u)
  end.

Definition count (bounds : list Z) (holds : list Z -> bool) : Z :=
  Z.of_nat (length (filter holds (points bounds))).

(** The bounds of {0,1}^n. *)
Definition bits (n : nat) : list Z := repeat 1 n.

Fixpoint dot (weights x : list Z) : Z :=
  match weights, x with a :: weights', y :: x' => a * y + dot weights' x' | _, _ => 0 end.

Definition fits (weights : list Z) (capacity : Z) (x : list Z) : bool := dot weights x <=? capacity.

(** |KNAP(a, b)|. *)
Definition knapsack_count (weights : list Z) (capacity : Z) : Z :=
  count (bits (length weights)) (fits weights capacity).

Example the_points_of_a_box : points [1; 2] = [[0; 0]; [0; 1]; [0; 2]; [1; 0]; [1; 1]; [1; 2]].
Proof. reflexivity. Qed.

Example subsets_of_at_most_three_in_ten : knapsack_count (repeat 1 10) 3 = 1 + 10 + 45 + 120.
Proof. reflexivity. Qed.

(** Change for a dollar in coins of 1, 5, 10, 25 and 50 cents; the pennies make up the rest. *)
Example ways_to_change_a_dollar : count [20; 10; 4; 2] (fits [5; 10; 25; 50] 100) = 292.
Proof. vm_compute. reflexivity. Qed.
