(** What a stated problem means, and that restating it keeps the number of its solutions. *)

From Coq Require Import Lqa.
From Sharpknap Require Export StepsLayers.
Open Scope Z_scope.

(** * The meaning *)

Fixpoint total_weight (its : list stated_item) (x : list Z) : Q :=
  match its, x with
  | it :: its', y :: x' => stated_weight it * inject_Z y + total_weight its' x'
  | _, _ => 0
  end.

Definition meets (p : problem) (x : list Z) : Prop :=
  let w := total_weight (stated_items p) x in
  match sense p with
  | AtMost => w <= limit p | Below => w < limit p | AtLeast => w >= limit p | Above => w > limit p
  end%Q.

Definition allows (it : stated_item) (y : Z) : Prop :=
  match stated_bound it with Some u => 0 <= y <= u | None => 0 <= y end.

Definition solves (p : problem) (x : list Z) : Prop :=
  Forall2 allows (stated_items p) x /\ meets p x.

(** * Whole numbers and the relation <= *)

Definition whole_weights (scale : Z) : list stated_item -> list Z :=
  map (fun it => scaled scale (stated_weight it)).

Lemma scaled_exactly scale q :
  (Zpos (Qden q) | scale) -> (inject_Z (scaled scale q) == inject_Z scale * q)%Q.
Proof. intros [m ->]. unfold scaled, Qeq. rewrite Z.div_mul by easy. cbn. lia. Qed.

Lemma scaled_dot scale its :
  (forall it, In it its -> (Zpos (Qden (stated_weight it)) | scale)) ->
  forall x, (inject_Z (dot (whole_weights scale its) x) == inject_Z scale * total_weight its x)%Q.
Proof.
  induction its as [|it its IH]; intros divides [|y x]; cbn [whole_weights map dot total_weight];
    try ring.
  rewrite inject_Z_plus, inject_Z_mult, scaled_exactly, IH by auto using in_eq, in_cons. ring.
Qed.

Lemma denominators_divide p (d := common_denominator p) :
  0 < d /\ (Zpos (Qden (limit p)) | d) /\
  forall it, In it (stated_items p) -> (Zpos (Qden (stated_weight it)) | d).
Proof.
  subst d. unfold common_denominator.
  induction (stated_items p) as [|it its (? & ? & ?)]; cbn [fold_right]; [easy|].
  set (d := fold_right _ _ _) in *. set (e := Zpos (Qden (stated_weight it))). repeat split.
  - pose proof (Z.lcm_nonneg e d). pose proof (Z.lcm_eq_0 e d). lia.
  - eauto using Z.divide_trans, Z.divide_lcm_r.
  - intros ? [<-|]; [apply Z.divide_lcm_l | eauto using Z.divide_trans, Z.divide_lcm_r].
Qed.

Lemma meets_scaled p x (scale := direction (sense p) * common_denominator p) :
  meets p x <->
  dot (whole_weights scale (stated_items p)) x <= scaled scale (limit p) - margin (sense p).
Proof.
  destruct (denominators_divide p) as (positive & ? & ?). rewrite Zlt_Qlt in positive.
  change (inject_Z 0) with 0%Q in positive. unfold meets.
  destruct (sense p); cbn [margin]; rewrite ?Z.sub_0_r, ?Z.sub_1_r, <- ?Z.lt_le_pred.
  all: rewrite ?Zle_Qle, ?Zlt_Qlt, scaled_dot, scaled_exactly
    by (intros; apply Z.divide_mul_r; auto).
  all: unfold scale, direction; rewrite inject_Z_mult.
  all: change (inject_Z 1) with 1%Q; change (inject_Z (-1)) with (-1)%Q; split; nra.
Qed.

(** * Signs and bounds *)

Section Items.
  Variables scale b : Z.
  Let restated := map (restate_item scale b).
  Let all_finite := Forall (fun it => finite scale b it = true).

  Lemma restated_normal its : all_finite its -> normal (restated its).
  Proof.
    intros all. apply Forall_map. revert all. apply Forall_impl. unfold finite, restate_item.
    intros it. destruct (stated_bound it); cbn; [lia|].
    destruct (_ >? 0) eqn:?; (split; [|try apply Z.div_pos]); lia.
  Qed.

  (** Erratum G6: putting u - x for x turns a negative weight round. *)
  Lemma complementing its : all_finite its -> forall c v,
    count (map bound (restated its))
      (fun x => v + dot (whole_weights scale its) x + sum (refund scale) its <=? c)
    = completions (restated its) c v.
  Proof.
    induction 1 as [|it its fine _ IH]; intros; cbn [restated map].
    { apply count_ext. intros. cbn. f_equal. lia. }
    rewrite count_cons, completions_cons. cbn [whole_weights map dot sum].
    remember (restate_item scale b it) as head eqn:E. unfold restate_item in E. subst head.
    unfold finite in fine. unfold refund at 1.
    set (a := scaled scale (stated_weight it)) in *.
    destruct (stated_bound it) as [u|]; cbn [weight bound];
      [destruct (Z_lt_le_dec a 0); [rewrite sum_reflect|]|].
    all: apply sum_ext; intros y _; rewrite <- IH; apply count_ext; intros; f_equal.
    all: unfold whole_weights; nia.
  Qed.

  Lemma box_is_allowed its : forall x,
    In x (points (map bound (restated its))) -> Forall2 allows its x.
  Proof.
    intros x inside%in_points. revert x inside.
    induction its as [|it its IH]; inversion 1 as [|? ? ? ? range]; constructor; [|auto].
    unfold allows, restate_item in *. destruct (stated_bound it); cbn in range; lia.
  Qed.

  (** The bounds given to unbounded items cut off no solution. *)
  Lemma box_holds_solutions its x : Forall2 allows its x -> all_finite its ->
    let used := dot (whole_weights scale its) x + sum (refund scale) its in
    0 <= used /\ (used <= b -> In x (points (map bound (restated its)))).
  Proof.
    induction 1 as [|it y its x allowed _ IH]; [cbn; auto with zarith|].
    intros all. pose proof (Forall_inv all) as fine.
    destruct (IH (Forall_inv_tail all)) as [? rest].
    cbn [restated whole_weights map dot sum] in *. rewrite in_points_cons.
    fold (whole_weights scale its). unfold allows, finite in allowed, fine.
    unfold refund at 1 3. unfold restate_item at 1. set (a := scaled scale (stated_weight it)) in *.
    destruct (stated_bound it) as [u|]; cbn [bound].
    - assert (0 <= a * y + Z.max 0 (- a) * u) by nia. repeat split; try apply rest; lia.
    - assert (0 <= a * y) by nia. repeat split; try apply rest; try lia.
      destruct (a >? 0) eqn:?; [apply Z.div_le_lower_bound|]; lia.
  Qed.
End Items.

(** The solutions are the points of a box that pass a test, and restating keeps their count. *)
Lemma restate_sound p k : restate p = Some k ->
  normal (items k) /\
  exists bounds holds,
    (forall x, solves p x <-> In x (points bounds) /\ holds x = true) /\
    count bounds holds = completions (items k) (capacity k) 0.
Proof.
  unfold restate. set (scale := _ * _). set (its := stated_items p).
  replace (fold_right _ 0 its) with (sum (refund scale) its) by (induction its; cbn; lia).
  set (b := _ + _). destruct (forallb _ _) eqn:fine; [intros [= <-]; cbn | discriminate].
  rewrite forallb_forall, <- Forall_forall in fine. split; [now apply restated_normal|].
  eexists _, _. split; [|now apply complementing]. intros x.
  unfold solves. rewrite meets_scaled, Z.leb_le. fold scale its. split; intros [inside ?].
  - split; [apply box_holds_solutions; try assumption|]; lia.
  - split; [eapply box_is_allowed, inside | lia].
Qed.
