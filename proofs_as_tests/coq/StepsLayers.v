(** Step functions that obey the recursion of the count with <= lie below it, and with >= above. *)

From Sharpknap Require Export Counting StepsChecker.

(** * N(v), the ways to set some items so that v plus their weight is at most b *)

Definition completions (its : list item) (b v : Z) : Z :=
  count (map bound its) (fun x => v + dot (map weight its) x <=? b).

Definition normal : list item -> Prop := Forall (fun it => 0 <= weight it /\ 0 <= bound it).

Lemma completions_nil b v : completions [] b v = Z.b2z (v <=? b).
Proof. unfold completions. cbn [map]. rewrite count_nil. cbn. now rewrite Z.add_0_r. Qed.

Lemma completions_cons it rest b v :
  completions (it :: rest) b v =
  sum (fun x => completions rest b (v + weight it * x)) (upto (bound it)).
Proof.
  unfold completions. cbn [map]. rewrite count_cons. apply sum_ext. intros.
  apply count_ext. intros. cbn. f_equal. lia.
Qed.

Lemma completions_fall its b v w : v <= w -> completions its b w <= completions its b v.
Proof. intros. apply count_le. intros x _. rewrite !Z.leb_le. lia. Qed.

Lemma completions_beyond its b v : normal its -> b < v -> completions its b v = 0.
Proof.
  intros nonneg ?. apply count_none. intros x natural%points_natural. apply Z.leb_gt.
  apply (dot_nonneg (map weight its)) in natural; [lia|].
  apply Forall_map. revert nonneg. now apply Forall_impl.
Qed.

Lemma completions_padded its b :
  forall v, completions (its ++ [Item 0 0]) b v = completions its b v.
Proof.
  induction its; intros; cbn [app]; rewrite !completions_cons; [|now apply sum_ext].
  simpl. now rewrite !Z.add_0_r.
Qed.

(** * Step functions *)

Fixpoint value_at (f : steps) (v : Z) : Z :=
  match f with
  | Flat value => value
  | Cut state below onwards => if state <=? v then value_at onwards v else value_at below v
  end.

Lemma total_is_sum a f : 0 <= a -> forall v u top, 0 <= u -> top = v + a * u ->
  total f v a u top = sum (fun x => value_at f (v + a * x)) (upto u).
Proof.
  intros ?. induction f as [|state below IHbelow onwards IHonwards]; intros; cbn [total value_at].
  { unfold upto. rewrite sum_constant, range_length. nia. }
  destruct (Z.leb_spec state v); [|destruct (Z.ltb_spec top state)].
  1, 2: rewrite ?IHbelow, ?IHonwards by lia; apply sum_ext; intros x ?%in_upto;
        destruct (Z.leb_spec state (v + a * x)); nia.
  pose proof (Z.div_mod (state - 1 - v) a). pose proof (Z.mod_pos_bound (state - 1 - v) a).
  set (k := (state - 1 - v) / a) in *. assert (0 < a) by nia.
  assert (v + a * k < state <= v + a * (k + 1)) by lia. assert (0 <= k < u) by nia.
  rewrite (sum_split _ k u), IHbelow, IHonwards by lia.
  f_equal; apply sum_ext; intros x ?%in_upto; destruct (state <=? _) eqn:?; try nia.
  f_equal. lia.
Qed.

(** * The induction over the layers *)

Definition on_side (s : side) (value truth : Z) : Prop :=
  match s with Lower => value <= truth | Upper => truth <= value end.

Section Side.
  Variables (s : side) (b : Z).

  Definition bounds_up_to (reach : Z) (f : steps) (its : list item) : Prop :=
    forall v, 0 <= v <= reach -> on_side s (value_at f v) (completions its b v).

  Lemma total_on_side it rest after v :
    normal (it :: rest) -> 0 <= v -> bounds_up_to (v + weight it * bound it) after rest ->
    on_side s (next_sum after it v) (completions (it :: rest) b v).
  Proof.
    intros [? ?]%Forall_inv ? next. unfold next_sum. rewrite total_is_sum, completions_cons by easy.
    unfold bounds_up_to in next. destruct s; apply sum_le; intros x ?%in_upto; apply next; nia.
  Qed.

  Lemma no_failure i it rest after reach :
    normal (it :: rest) -> bounds_up_to reach after rest ->
    forall f low high, first_failure s i after it f low high = None ->
    0 <= low -> high + weight it * bound it <= reach ->
    forall v, low <= v <= high -> on_side s (value_at f v) (completions (it :: rest) b v).
  Proof.
    intros nonneg next.
    induction f as [value|state below IHbelow onwards IHonwards]; intros low high passed ? ? v ?;
      cbn in passed |- *; destruct (Z.ltb_spec high low); try lia.
    - assert (ends : forall w, low <= w <= high ->
        on_side s (next_sum after it w) (completions (it :: rest) b w)).
      { intros. apply total_on_side; [assumption | lia | intros ? ?; apply next; lia]. }
      pose proof (ends low). pose proof (completions_fall (it :: rest) b low v).
      pose proof (ends high). pose proof (completions_fall (it :: rest) b v high).
      destruct s, (_ <=? _) eqn:inequality in passed; try discriminate; cbn [on_side] in *; lia.
    - destruct (first_failure s i after it below _ _) eqn:first_half; [discriminate|].
      destruct (Z.leb_spec state v); [eapply IHonwards | eapply IHbelow]; try eassumption;
        destruct (Z.ltb_spec high state), (Z.ltb_spec state low); lia.
  Qed.

  Lemma layers_on_side n heaviest its : normal its ->
    forall layers i reach first, length layers = length its ->
    fold_right (fun pair => check_layer s b (fst pair) (snd pair))
      (Checked n heaviest (Cut (b + 1) (Flat 1) (Flat 0))) (combine its layers)
      = Checked i reach first ->
    reach = heaviest - sum (fun it => weight it * bound it) its /\ bounds_up_to reach first its.
  Proof.
    induction its as [|it rest IH]; intros nonneg [|f layers] i reach first [=]; cbn.
    - intros [= _ <- <-]. split; [lia|]. intros v _. rewrite completions_nil. cbn.
      destruct s, (Z.leb_spec (b + 1) v), (Z.leb_spec v b); cbn; lia.
    - destruct (fold_right _ _ _) eqn:later; [cbn | discriminate].
      apply (IH (Forall_inv_tail nonneg)) in later as [? next]; [|assumption].
      destruct (first_failure _ _ _ _ _ _ _) eqn:passed; [discriminate|]. intros [= _ <- <-].
      split; [lia|]. intros v ?. cbn [value_at]. destruct (Z.leb_spec (b + 1) v).
      + rewrite completions_beyond by (assumption || lia). now destruct s.
      + eapply no_failure; try eassumption; lia.
  Qed.
End Side.

Lemma check_side_sound s k claim layers :
  normal (items k) -> check_side s k claim layers = Holds ->
  on_side s claim (completions (items k) (capacity k) 0).
Proof.
  unfold check_side, check_layers, past_the_end. intros nonneg.
  destruct (_ =? _) eqn:lengths; [|discriminate].
  destruct (fold_right _ _ (combine _ _)) as [i reach first|] eqn:checked; [|discriminate].
  apply layers_on_side in checked as [reached bounded].
  - assert (reach = 0) as -> by (subst; clear; induction (items k); cbn; lia).
    specialize (bounded 0). rewrite completions_padded in bounded.
    rewrite total_is_sum by easy. simpl sum.
    destruct s, (_ <=? _) eqn:inequality; try discriminate; cbn [on_side] in *; lia.
  - apply Forall_app. now repeat constructor.
  - rewrite app_length. cbn. lia.
Qed.
