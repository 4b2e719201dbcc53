(** Appendix B: counting tables row by row, and why larger columns leave more tables. *)

From Sharpknap Require Export Fubini.

Definition total : list Z -> Z := sum id.

Fixpoint minus (c x : list Z) : list Z :=
  match c, x with a :: c', y :: x' => a - y :: minus c' x' | _, _ => [] end.

Section Tables.
  (** Tables have n columns, and no entry above B. *)
  Variables (n : nat) (B : Z).

  (** x lists a table row after row. Each row passes [test] against its r, and the rows add up to
      [columns]. *)
  Fixpoint is_table (test : Z -> list Z -> bool) (rows columns x : list Z) : bool :=
    match rows with
    | [] => forallb (Z.eqb 0) columns
    | r :: rest => test r (firstn n x) &&
      is_table test rest (minus columns (firstn n x)) (skipn n x)
    end.

  Definition tables (test : Z -> list Z -> bool) (rows columns : list Z) : Z :=
    count (repeat B (length rows * n)) (is_table test rows columns).

  (** With this test, [tables] is |CT'(r, c)|. *)
  Definition within_sum (r : Z) (row : list Z) : bool := total row <=? r.

  Lemma tables_nil test columns : tables test [] columns = Z.b2z (forallb (Z.eqb 0) columns).
  Proof. apply count_nil. Qed.

  Lemma tables_cons test r rest columns :
    tables test (r :: rest) columns =
    sum (fun row => if test r row then tables test rest (minus columns row) else 0)
      (points (repeat B n)).
  Proof.
    unfold tables. cbn [length Nat.mul]. rewrite repeat_app, count_as_sum, sum_points_app.
    apply sum_ext. intros row long%points_length. rewrite repeat_length in long.
    rewrite <- count_as_sum.
    destruct (test r row) eqn:passes; [apply count_ext | apply count_none]; intros; cbn [is_table].
    all: rewrite <- long, firstn_app, skipn_app, Nat.sub_diag, firstn_all, skipn_all, app_nil_r.
    all: now rewrite passes.
  Qed.
End Tables.

(** * Functions that rise to a middle *)

(** Of two places, f is no smaller at the one that is nearer to L / 2, or as near and later. *)
Definition rises (f : Z -> Z) (L : Z) : Prop := forall a b, a <= b -> a + b <= L -> f a <= f b.

(** Multiplying by 1 + z + ... + z^u keeps a polynomial's coefficients rising to the middle. *)
Lemma window_rises f L u : rises f L -> rises (fun a => sum (fun x => f (a - x)) (upto u)) (L + u).
Proof.
  intros rising. destruct (Z_lt_le_dec u 0) as [|natural].
  { unfold upto. now replace (Z.to_nat (u + 1)) with O by lia. }
  pattern u. apply natlike_ind; [| | assumption]; clear u natural.
  { intros a b ? ?. simpl. rewrite !Z.add_0_r. apply rising; lia. }
  intros u ? IH a b ? ?. destruct (Z.eq_dec a b) as [->|]; [easy|].
  rewrite (sum_split _ u (Z.succ u)), (sum_split _ 0 (Z.succ u)), Z.add_comm by lia.
  replace (Z.succ u - u - 1) with 0 by lia. replace (Z.succ u - 0 - 1) with u by lia.
  apply Z.add_le_mono.
  - apply sum_le. intros x ?%in_upto. apply rising; lia.
  - etransitivity; [apply (IH a (b - 1)); lia|]. apply sum_le.
    intros. apply Z.eq_le_incl. f_equal. lia.
Qed.

Lemma minus_app c x c' x' :
  length x = length c -> minus (c ++ c') (x ++ x') = minus c x ++ minus c' x'.
Proof. revert x. induction c; intros [|] ?; cbn in *; try easy. f_equal. auto. Qed.

Lemma minus_spec c : forall x, length x = length c ->
  length (minus c x) = length c /\ total (minus c x) = total c - total x.
Proof.
  unfold total, id. induction c as [|a c IH]; intros [|y x] ?; cbn in *; try easy.
  specialize (IH x). lia.
Qed.

Lemma total_nonneg x : naturals x -> 0 <= total x.
Proof. unfold total, id. induction 1; cbn; lia. Qed.

Lemma total_around p a q : total (p ++ a :: q) = total p + a + total q.
Proof. unfold total. rewrite sum_app. cbn. unfold id. lia. Qed.

(** With the other columns fixed, the number of tables rises until a column has half of what they
    leave. *)
Lemma one_column_rises B j k rows : Forall (fun r => r <= B) rows ->
  forall left right, length left = j -> length right = k ->
  rises (fun a => tables (j + S k) B within_sum rows (left ++ a :: right))
    (total rows - total left - total right).
Proof.
  induction 1 as [|r rows ? _ IH]; intros left right ? ? a b ? middle.
  - rewrite !tables_nil, !forallb_app. cbn [forallb].
    assert (zeros : forall l, forallb (Z.eqb 0) l = true -> total l = 0).
    { unfold total, id. induction l; cbn [forallb sum]; [easy|]. intros [? ?%IHl]%andb_prop. lia. }
    pose proof (zeros left). pose proof (zeros right). change (total []) with 0 in middle.
    destruct (forallb _ left), (forallb _ right), (Z.eqb_spec 0 a), (Z.eqb_spec 0 b); cbn; lia.
  - rewrite !tables_cons, repeat_app, !sum_points_app. apply sum_le. intros p inside_p.
    cbn [repeat]. rewrite !sum_points_cons, !(sum_swap _ (upto B)). apply sum_le. intros q inside_q.
    pose proof (total_nonneg _ (points_natural _ _ inside_p)).
    pose proof (total_nonneg _ (points_natural _ _ inside_q)).
    apply points_length in inside_p, inside_q. rewrite repeat_length in *.
    destruct (minus_spec left p), (minus_spec right q); try lia.
    specialize (IH (minus left p) (minus right q) ltac:(lia) ltac:(lia)).
    set (u := r - total p - total q). apply (window_rises _ _ u) in IH.
    specialize (IH a b). cbn beta in IH. rewrite <- !(sum_cut _ u B) in IH by lia.
    change (total (r :: rows)) with (r + total rows) in middle.
    etransitivity; [|etransitivity; [apply IH; lia|]]; apply Z.eq_le_incl, sum_ext; intros x _.
    all: rewrite minus_app by lia.
    all: replace (x <=? u) with (total (p ++ x :: q) <=? r); [reflexivity|].
    all: rewrite total_around; apply eq_true_iff_eq; lia.
Qed.

(** So if the column that was left out is the largest, shrinking the others never adds tables. *)
Lemma smaller_columns B rows : Forall (fun r => r <= B) rows ->
  forall right left d, length d = length right -> naturals d ->
  Forall (fun c => c <= total rows - total (left ++ right)) right ->
  tables (length (left ++ right)) B within_sum rows (left ++ minus right d)
  <= tables (length (left ++ right)) B within_sum rows (left ++ right).
Proof.
  intros bounded.
  induction right as [|c right IH]; intros left [|e d] same nonneg largest; try easy.
  injection same as same. apply Forall_cons_iff in nonneg as [? nonneg], largest as [first largest].
  specialize (IH (left ++ [c]) d same nonneg). rewrite <- !app_assoc in IH.
  etransitivity; [|exact (IH largest)]. cbn [app minus]. rewrite app_length.
  rewrite total_around in first.
  destruct (minus_spec right d same). apply total_nonneg in nonneg.
  apply (one_column_rises B (length left) (length right)); easy || lia.
Qed.
