(** Lemma B.1 as repaired in erratum F5: Dyer's set S has at most (n + 1)^m tables for each of
    CT'. *)

From Sharpknap Require Export B_Tables.

(** With this test, [tables] is |S|: in each row, the h(x) = floor(2 n^2 x / r) total at most 2
    n^2. *)
Definition nearly_within (r : Z) (row : list Z) : bool :=
  let N := 2 * Z.of_nat (length row) * Z.of_nat (length row) in sum (fun x => N * x / r) row <=? N.

Lemma units_of_h N r row (h := sum (fun x => N * x / r) row) : 0 < r ->
  r * h <= N * total row <= r * h + r * Z.of_nat (length row).
Proof.
  intros. subst h. unfold total, id. induction row as [|x]; cbn [sum length]; [lia|].
  pose proof (Z.div_mod (N * x) r). pose proof (Z.mod_pos_bound (N * x) r). lia.
Qed.

Lemma within_is_nearly r row : 0 < r -> within_sum r row = true -> nearly_within r row = true.
Proof.
  unfold within_sum, nearly_within. set (N := 2 * _ * _). assert (0 <= N) by lia.
  intros positive. pose proof (units_of_h N r row positive). rewrite !Z.leb_le. nia.
Qed.

Lemma overflow_is_small r row : 0 < r -> nearly_within r row = true ->
  total row - r <= r / (2 * Z.of_nat (length row)).
Proof.
  unfold nearly_within. destruct row as [|x rest] eqn:E; [cbn; rewrite Zdiv_0_r; lia|].
  assert (0 < Z.of_nat (length row)) by (rewrite E; cbn [length]; lia). rewrite <- E. clear E.
  intros positive ?%Z.leb_le. set (n := Z.of_nat (length row)) in *.
  pose proof (units_of_h (2 * n * n) r row positive) as units. fold n in units.
  apply Z.div_le_lower_bound, (Z.mul_le_mono_pos_l _ _ n); nia.
Qed.

(** * Mending one row *)

Fixpoint plus (e y : list Z) : list Z :=
  match e, y with a :: e', b :: y' => a + b :: plus e' y' | _, _ => [] end.

Lemma minus_plus c : forall e y, minus c (plus e y) = minus (minus c e) y.
Proof. induction c; intros [|] [|]; cbn; try easy. f_equal; [lia | auto]. Qed.

Lemma minus_swap c : forall e y, minus (minus c e) y = minus (minus c y) e.
Proof. induction c; intros [|] [|]; cbn; try easy. f_equal; [lia | auto]. Qed.

(** What may be taken from a row: t from one of its n entries, or nothing. *)
Fixpoint cuts (t : Z) (n : nat) : list (list Z) :=
  match n with O => [[]] | S m => (t :: repeat 0 m) :: map (cons 0) (cuts t m) end.

Definition shift (n : nat) (d : list Z) : Prop := length d = n /\ naturals d.

Lemma no_shift n : shift n (repeat 0 n).
Proof. split; [apply repeat_length | induction n; now constructor]. Qed.

Lemma cuts_spec t n : 0 <= t ->
  length (cuts t n) = S n /\ In (repeat 0 n) (cuts t n) /\ Forall (shift n) (cuts t n).
Proof.
  intros. induction n as [|n (? & ? & shifts)]; [now repeat constructor|].
  cbn [cuts length]. rewrite map_length. repeat split; [lia | right; now apply (in_map (cons 0))|].
  constructor; [destruct (no_shift n) | apply Forall_map; revert shifts; apply Forall_impl;
    intros ? []].
  all: split; [cbn; lia | now constructor].
Qed.

Lemma plus_nothing y : plus (repeat 0 (length y)) y = y.
Proof. induction y; cbn; congruence. Qed.

Lemma heavy_entry B t n : 0 <= t -> forall x, In x (points (repeat B n)) ->
  total x <= Z.of_nat n * t \/
  exists e y, In e (cuts t n) /\ In y (points (repeat B n)) /\ plus e y = x /\
    total y = total x - t.
Proof.
  intros ?. unfold total, id. induction n as [|n IH]; [intros ? [<-|[]]; now left|].
  intros [|a x]; [now intros ?%points_length|]. intros [? inside]%in_points_cons. cbn [sum].
  destruct (Z_lt_le_dec t a).
  - right. exists (t :: repeat 0 n), (a - t :: x). repeat split; [now left | | | cbn; lia].
    + apply in_points_cons. split; [lia | assumption].
    + apply points_length in inside. rewrite repeat_length in inside. subst n.
      cbn. f_equal; [lia | apply plus_nothing].
  - destruct (IH x inside) as [|(e & y & ? & ? & <- & ?)]; [left; lia | right].
    exists (0 :: e), (a :: y).
    repeat split; [right; now apply in_map | now apply in_points_cons | cbn; lia].
Qed.

Lemma allowance_nonneg r n : 0 < r -> 0 <= r / (2 * Z.of_nat n).
Proof. intros. apply Z_div_nonneg_nonneg; lia. Qed.

(** A row of S is a row that fits, with one of n + 1 cuts put back. *)
Lemma mending B n r (F : list Z -> Z) (box := points (repeat B n)) :
  0 < r -> (forall x, 0 <= F x) ->
  sum (fun x => if nearly_within r x then F x else 0) box <=
  sum (fun e => sum (fun y => if within_sum r y then F (plus e y) else 0) box)
    (cuts (r / (2 * Z.of_nat n)) n).
Proof.
  intros positive ?. pose proof (allowance_nonneg r n positive) as nonneg. set (t := r / _) in *.
  transitivity (sum F (flat_map (fun e => map (plus e) (filter (within_sum r) box)) (cuts t n))).
  2: { rewrite sum_flat_map. apply sum_le. intros. now rewrite sum_map, sum_filter. }
  rewrite <- sum_filter. apply sum_incl; [assumption | apply NoDup_filter, points_distinct|].
  intros x [inside small%overflow_is_small]%filter_In; [|assumption]. apply in_flat_map.
  pose proof (points_length _ _ inside) as long. rewrite repeat_length in long.
  rewrite long in small. fold t in small. destruct (within_sum r x) eqn:fits.
  { exists (repeat 0 n). split; [now apply cuts_spec|]. apply in_map_iff. exists x.
    split; [rewrite <- long; apply plus_nothing | now apply filter_In]. }
  apply Z.leb_gt in fits.
  destruct (heavy_entry B t n nonneg x inside) as [|(e & y & ? & ? & <- & ?)].
  - destruct (Z.eq_dec (Z.of_nat n) 0); [nia|]. pose proof (Z.mul_div_le r (2 * Z.of_nat n)). nia.
  - exists e. split; [assumption|]. apply in_map, filter_In.
    split; [assumption | apply Z.leb_le; lia].
Qed.

(** * Mending all rows *)

Lemma shift_plus n d e : shift n d -> shift n e -> shift n (plus d e).
Proof.
  intros [<- nonneg]. revert e.
  induction nonneg as [|a d ? _ IH]; intros [|b e] [same rest]; try easy.
  apply Forall_cons_iff in rest as [? ?]. injection same as same. destruct (IH e); [easy|].
  split; [cbn; lia | constructor; [lia | assumption]].
Qed.

(** For each of (n + 1)^m records, the tables of S become tables that fit, with smaller columns. *)
Lemma records B n rows : Forall (Z.lt 0) rows -> exists shifts,
  Z.of_nat (length shifts) <= (Z.of_nat n + 1) ^ Z.of_nat (length rows) /\
    Forall (shift n) shifts /\
  forall c, length c = n ->
    tables n B nearly_within rows c <= sum (fun d => tables n B within_sum rows (minus c d)) shifts.
Proof.
  induction 1 as [|r rows positive _ (shifts & few & small & bound)].
  { exists [repeat 0 n]. repeat split; [easy | constructor; [apply no_shift | easy]|].
    intros c <-. cbn [sum]. replace (minus c _) with c; [rewrite !tables_nil; lia|].
    induction c; cbn; f_equal; [lia | assumption]. }
  set (E := cuts (r / (2 * Z.of_nat n)) n).
  destruct (cuts_spec _ n (allowance_nonneg r n positive)) as (size & _ & gentle).
  fold E in size, gentle.
  exists (flat_map (fun d => map (plus d) E) shifts). repeat split.
  - pose proof (flat_map_length (fun d => map (plus d) E) (S n) shifts) as product.
    specialize (product ltac:(intros; cbn beta; rewrite map_length; lia)).
    cbn [length]. rewrite Nat2Z.inj_succ, Z.pow_succ_r by lia. nia.
  - rewrite Forall_forall in *. intros ? (d & ? & (e & <- & ?)%in_map_iff)%in_flat_map.
    auto using shift_plus.
  - intros c long. rewrite tables_cons, sum_flat_map.
    set (F := fun d x => tables n B within_sum rows (minus (minus c d) x)).
    transitivity
      (sum (fun x => sum (fun d => if nearly_within r x then F d x else 0) shifts)
        (points (repeat B n))).
    + apply sum_le. intros x same%points_length. rewrite repeat_length in same.
      destruct (nearly_within r x); [|now rewrite sum_constant].
      rewrite bound by (destruct (minus_spec c x); lia).
      apply sum_le. intros. now rewrite minus_swap.
    + rewrite sum_swap. apply sum_le. intros d _.
      rewrite mending, sum_map by (assumption || intros; apply count_nonneg).
      apply sum_le. intros e _. rewrite tables_cons. apply sum_le. intros y _.
      unfold F. now rewrite !minus_plus.
Qed.

(** Lemma B.1 as repaired: if no row is zero, and the column that is left out, which takes the rest
    of every row, is the largest, then CT' lies in S, and |S| <= (n + 1)^m |CT'|. It holds for every
    bound B on the entries from the largest row on, and so for one that excludes no table. *)
Theorem lemma_B_1 B rows columns (n := length columns) :
  Forall (fun r => 0 < r <= B) rows -> Forall (fun c => c <= total rows - total columns) columns ->
  (forall x, is_table n within_sum rows columns x = true ->
    is_table n nearly_within rows columns x = true) /\
  tables n B nearly_within rows columns
  <= (Z.of_nat n + 1) ^ Z.of_nat (length rows) * tables n B within_sum rows columns.
Proof.
  intros [positive bounded]%Forall_and_inv largest. split.
  { clear bounded largest. clearbody n. revert columns. induction positive; [easy|].
    intros c z [? ?]%andb_prop. apply andb_true_intro. auto using within_is_nearly. }
  destruct (records B n rows positive) as (shifts & few & small & bound).
  rewrite bound by reflexivity.
  transitivity (sum (fun _ => tables n B within_sum rows columns) shifts).
  - apply sum_le. rewrite Forall_forall in small. intros d []%small.
    now apply (smaller_columns B rows bounded columns []).
  - rewrite sum_constant, Z.mul_comm.
    apply Z.mul_le_mono_nonneg_r; [apply count_nonneg | assumption].
Qed.

(** The rows (3, 5) and the columns (4, 4), where the printed factor n^m = 1 fails. *)
Example five_tables_for_four :
  tables 1 8 nearly_within [3; 5] [4] = 5 /\ tables 1 8 within_sum [3; 5] [4] = 4 /\
  tables 1 8 nearly_within [3; 5] [4] <= 2 ^ 2 * tables 1 8 within_sum [3; 5] [4].
Proof. repeat split. apply (lemma_B_1 8 [3; 5] [4]); now repeat constructor. Qed.

(** There are 21 tables with three rows and three columns that all total 2. *)
Example magic_squares : tables 2 2 within_sum [2; 2; 2] [2; 2] = 21.
Proof. now vm_compute. Qed.
