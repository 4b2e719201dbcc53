(** Damping: |phi(k)| <= psi(k), and lists of terms that bound psi on whole spans of nodes. *)

From Coq Require Export Permutation.
From Sharpknap Require Export Transforms.

(** A term (d, q) stands for q sin^2(pi k d / M) at the node k. *)
Definition term : Type := Z * R.

Fixpoint all_pairs (it : item) : list term :=
  match it with
  | [] => []
  | (u, p) :: rest => map (fun entry => ((fst entry - u)%Z, p * snd entry)) rest ++ all_pairs rest
  end.

Definition joined (pair : term * term) : term :=
  let '((d, q), (e, r)) := pair in ((e - d)%Z, q * r / (q + r)).
Definition unpaired : list (term * term) -> item := flat_map (fun pair => [fst pair; snd pair]).

(** The lists of terms that some laws give. Each rule uses up what it takes. *)
Inductive yields : list item -> list term -> Prop :=
  | no_items : yields [] []
  | every_pair it laws ts : yields laws ts -> yields (it :: laws) (all_pairs it ++ ts)
  | disjoint_pairs it pairs rest laws ts : Permutation it (unpaired pairs ++ rest) ->
      yields laws ts -> yields (it :: laws) (map joined pairs ++ ts)
  | reorder laws ts us : Permutation ts us -> yields laws ts -> yields laws us
  | round_down laws d q r ts : r <= q -> yields laws ((d, q) :: ts) -> yields laws ((d, r) :: ts)
  | leave_out laws d q ts : 0 <= q -> yields laws ((d, q) :: ts) -> yields laws ts
  | merge laws d q r ts : yields laws ((d, q) :: (d, r) :: ts) -> yields laws ((d, q + r) :: ts)
  | difference laws s t ts : 0 <= snd s -> 0 <= snd t ->
      yields laws (s :: t :: ts) -> yields laws (joined (s, t) :: ts).

Lemma rsum_permuted {A} (f : A -> R) l m : Permutation l m -> rsum f l = rsum f m.
Proof. induction 1; cbn; lra. Qed.

Lemma exp_le x y : x <= y -> exp x <= exp y.
Proof. intros [?%exp_increasing | ->]; lra. Qed.

Lemma harmonic q r (j := q * r / (q + r)) : 0 <= q -> 0 <= r -> 0 <= j <= q /\ j * (q + r) = q * r.
Proof.
  intros. destruct (Req_dec q 0) as [zero|]; [unfold j; rewrite zero; lra|].
  assert (j * (q + r) = q * r) by (unfold j; field; lra). assert (0 < q) by lra. nra.
Qed.

Section Node.
  Variables M k : Z.

  Definition loss (it : item) : R := 1 - Cmod (transform M it k) ^ 2.
  Definition psi (laws : list item) : R := exp (- rsum loss laws / 2).

  Lemma phi_below_psi laws : Cmod (phi M laws k) <= psi laws.
  Proof.
    unfold psi. induction laws as [|it rest IH]; cbn [phi rsum].
    { rewrite Cmod_1. pose proof (exp_ineq1_le (- 0 / 2)). lra. }
    replace (- _ / 2) with (- loss it / 2 + - rsum loss rest / 2) by lra.
    rewrite Cmod_mult, exp_plus. apply Rmult_le_compat; auto using Cmod_ge_0.
    eapply Rle_trans; [|apply exp_ineq1_le]. pose proof (pow2_ge_0 (Cmod (transform M it k) - 1)).
    unfold loss. lra.
  Qed.

  Definition energy : list term -> R := rsum (fun t => snd t * sin (angle M (k * fst t)) ^ 2).

  Lemma energy_app ts us : energy (ts ++ us) = energy ts + energy us.
  Proof. apply rsum_app. Qed.

  (** For one item, |phi(k)|^2 = 1 - 4 times the sum of p_u p_v sin^2(pi k (v - u) / M). *)
  Lemma modulus_by_pairs it :
    Cmod (transform M it k) ^ 2 = rsum snd it ^ 2 - 4 * energy (all_pairs it).
  Proof.
    induction it as [|[u p] rest IH]; cbn [transform all_pairs rsum fst snd];
      [rewrite Cmod_0; cbn; ring|].
    rewrite energy_app. set (cross := map _ rest).
    assert (p * Re (transform M rest k * root M (k * - u))%C = p * rsum snd rest - 2 * energy cross)
      as mixed.
    { rewrite transform_mean. subst cross. clear IH. unfold energy.
      induction rest as [|[v r] rest IH]; cbn [rsum map fst snd]; [ring|].
      rewrite <- root_add, <- Z.mul_add_distr_l, Z.add_opp_r.
      cbn [Re root fst]. rewrite cos_2a_sin. lra. }
    rewrite !Cmod_sq in *. cbn -[pow energy] in mixed |- *.
    replace (2 * angle M (k * - u)) with (- (2 * angle M (k * u))) in mixed
      by (unfold angle; rewrite !mult_IZR, opp_IZR; lra).
    rewrite cos_neg, sin_neg in mixed. pose proof (sin2_cos2 (2 * angle M (k * u))) as one.
    apply (f_equal (Rmult (p * p))) in one. unfold Rsqr in one. lra.
  Qed.

  Lemma transform_app l m : transform M (l ++ m) k = (transform M l k + transform M m k)%C.
  Proof. induction l as [|? ? IH]; cbn [transform app]; rewrite ?IH; ring. Qed.

  Lemma cauchy_schwarz x y A a B b : 0 <= A -> 0 <= a -> 0 <= B -> 0 <= b ->
    Cmod x ^ 2 <= A * a -> Cmod y ^ 2 <= B * b -> Cmod (x + y)%C ^ 2 <= (A + B) * (a + b).
  Proof.
    intros. pose proof (Cmod_triangle x y). pose proof (Cmod_ge_0 (x + y)%C).
    assert (2 * (Cmod x * Cmod y) <= A * b + B * a); [|nra].
    apply Rsqr_incr_0_var; [|nra]. unfold Rsqr. pose proof (pow2_ge_0 (A * b - B * a)).
    assert (Cmod x ^ 2 * Cmod y ^ 2 <= A * a * (B * b))
      by (apply Rmult_le_compat; auto using pow2_ge_0).
    lra.
  Qed.

  (** An item is a mixture of disjoint pairs of its values, and of the values that are left. *)
  Lemma modulus_by_mixture pairs rest (it := unpaired pairs ++ rest) : massive it ->
    0 <= rsum snd it - 4 * energy (map joined pairs) /\
    Cmod (transform M it k) ^ 2 <= rsum snd it * (rsum snd it - 4 * energy (map joined pairs)).
  Proof.
    subst it. induction pairs as [|[[u p] [v r]] pairs IH]; intros nonneg.
    { pose proof (transform_modulus M rest k nonneg).
      pose proof (Cmod_ge_0 (transform M rest k)). cbn. nra. }
    set (others := unpaired pairs ++ rest) in *.
    change (unpaired (_ :: pairs) ++ rest) with ([(u, p); (v, r)] ++ others) in *.
    assert (light : massive others) by (intros e ?; now apply nonneg; do 2 right).
    assert (0 <= p /\ 0 <= r) as [hp hr]
      by (split; [apply (nonneg (u, p)) | apply (nonneg (v, r))]; cbn; auto).
    destruct (IH light) as [? bound], (harmonic p r hp hr) as [? product].
    pose proof (rsum_nonneg snd others light).
    pose proof (modulus_by_pairs [(u, p); (v, r)]) as two.
    rewrite transform_app, rsum_app. cbn [map joined]. unfold energy in *.
    cbn [rsum all_pairs map app fst snd] in *. set (j := p * r / (p + r)) in *.
    pose proof (SIN_bound (angle M (k * (v - u)))). set (s := sin _) in *.
    assert (4 * j <= p + r).
    { destruct (Req_dec (p + r) 0); [lra|]. pose proof (pow2_ge_0 (p - r)).
      assert (0 < p + r) by lra. nra. }
    assert (0 <= p + r - 4 * (j * s ^ 2)) by (assert (s ^ 2 <= 1) by nra; nra). split; [lra|].
    assert (pair : Cmod (transform M [(u, p); (v, r)] k) ^ 2 <= (p + r) * (p + r - 4 * (j * s ^ 2)))
      by (rewrite two, <- product; lra).
    eapply Rle_trans; [eapply cauchy_schwarz with (5 := pair) (6 := bound)|]; lra.
  Qed.

  (** Differencing: |sin(b - a)| <= |sin a| + |sin b|, and the inequality of Cauchy and Schwarz. *)
  Lemma differencing s t : 0 <= snd s -> 0 <= snd t -> energy [joined (s, t)] <= energy [s; t].
  Proof.
    destruct s as [d q], t as [e r]. cbn -[pow]. intros hq hr.
    destruct (harmonic q r hq hr) as [? product].
    rewrite Z.mul_sub_distr_l, angle_sub, sin_minus. set (j := q * r / (q + r)) in *.
    pose proof (COS_bound (angle M (k * d))). pose proof (COS_bound (angle M (k * e))).
    set (a := angle M (k * d)) in *. set (b := angle M (k * e)) in *.
    set (x := cos b * sin a). set (y := sin b * cos a).
    assert (x ^ 2 <= sin a ^ 2) by (assert (cos b ^ 2 <= 1) by nra; unfold x; nra).
    assert (y ^ 2 <= sin b ^ 2) by (assert (cos a ^ 2 <= 1) by nra; unfold y; nra).
    enough (j * (y - x) ^ 2 <= q * x ^ 2 + r * y ^ 2) by nra.
    destruct (Req_dec (q + r) 0); [replace j with 0 by lra; nra|].
    apply (Rmult_le_reg_l (q + r)); [lra|]. pose proof (pow2_ge_0 (q * x + r * y)).
    rewrite <- Rmult_assoc, (Rmult_comm _ j), product. lra.
  Qed.

  Lemma transform_permuted l m : Permutation l m -> transform M l k = transform M m k.
  Proof.
    induction 1 as [|? ? ? _ IH| |]; cbn [transform]; [easy | now rewrite IH | ring | congruence].
  Qed.

  Lemma terms_below_loss laws ts :
    yields laws ts -> Forall law laws -> 4 * energy ts <= rsum loss laws.
  Proof.
    induction 1 as [|it ? ? _ IH|it pairs rest ? ? same _ IH|? ? ? same _ IH|? d ? ? ? ? _ IH
                    |? d ? ? ? _ IH|? ? ? ? ? _ IH|? s t ? hs ht _ IH]; intros fine; [cbn; lra|..].
    1, 2: apply Forall_cons_iff in fine as [[nonneg one] fine]; rewrite energy_app; cbn [rsum];
      unfold loss at 1.
    all: specialize (IH fine).
    - rewrite modulus_by_pairs, one. lra.
    - destruct (modulus_by_mixture pairs rest) as [_ bound];
        [intros e; rewrite <- same; apply nonneg|].
      rewrite <- (transform_permuted _ _ same), <- (rsum_permuted snd _ _ same), one in bound. lra.
    - unfold energy. now rewrite <- (rsum_permuted _ _ _ same).
    - pose proof (pow2_ge_0 (sin (angle M (k * d)))).
      unfold energy in *. cbn [rsum fst snd] in *. nra.
    - pose proof (pow2_ge_0 (sin (angle M (k * d)))).
      unfold energy in *. cbn [rsum fst snd] in *. nra.
    - unfold energy in *. cbn [rsum fst snd] in *. lra.
    - pose proof (differencing s t hs ht). unfold energy in *. cbn [rsum] in *. lra.
  Qed.

  (** If k d / M stays x(d) away from the whole numbers for each term (d, q), then
      psi(k) <= exp(-2 sum of q (3x - 4x^3)^2). One x serves a whole span of nodes. *)
  Theorem circle_damping laws ts (x : Z -> R) : Forall law laws -> yields laws ts ->
    (forall d q, In (d, q) ts -> 0 <= q /\ 0 <= x d /\
       exists turns : Z, IZR turns + x d <= IZR (k * d) / IZR M <= IZR turns + 1 - x d) ->
    psi laws <= exp (- 2 * rsum (fun t => snd t * (3 * x (fst t) - 4 * x (fst t) ^ 3) ^ 2) ts).
  Proof.
    intros fine terms%terms_below_loss away; [|assumption]. apply exp_le.
    eapply Rle_trans with (- 2 * energy ts); [lra|]. apply Rmult_le_compat_neg_l; [lra|].
    apply rsum_le. intros [d q] (? & ? & turns & ?)%away.
    now apply Rmult_le_compat_l, (sine_away_from_zeros _ _ turns).
  Qed.
End Node.
