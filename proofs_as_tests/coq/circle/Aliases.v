(** The nodes cannot tell apart sums that differ by a multiple of M. This bounds what that adds. *)

From Sharpknap Require Export RealSums.

Section Aliases.
  Variables (M : Z) (z : R).
  Hypotheses (order : (0 < M)%Z) (radius : 0 < z < 1).

  (** What a sum that is r below the capacity should count. *)
  Definition wanted (r : Z) : R := if (0 <=? r)%Z then z ** r else 0.

  (** What it does count: the total of [wanted] at r + j M, over all j. *)
  Definition wrapped (r : Z) : R := z ** (r mod M) / (1 - z ** M).

  Definition alias (r : Z) : R := wrapped r - wanted r.

  Lemma wrapped_step r : wrapped r = z * wrapped (r - 1) + if (r mod M =? 0)%Z then 1 else 0.
  Proof.
    unfold wrapped. pose proof (raise_lt_1 z M radius order).
    pose proof (Z.div_mod r M). pose proof (Z.mod_pos_bound r M order).
    assert (step : forall t, z ** t = z * z ** (t - 1)).
    { intros. rewrite <- (raise_1 z) at 2 by easy. rewrite <- raise_add. f_equal. lia. }
    destruct (Z.eqb_spec (r mod M) 0) as [whole|].
    - rewrite <- (Z.mod_unique (r - 1) M (r / M - 1) (M - 1)), whole, raise_0 by lia.
      rewrite (step M) in *. field. lra.
    - rewrite <- (Z.mod_unique (r - 1) M (r / M) (r mod M - 1)), (step (r mod M)%Z) by lia.
      field. lra.
  Qed.

  Lemma wanted_step r : wanted r = z * wanted (r - 1) + if (r =? 0)%Z then 1 else 0.
  Proof.
    unfold wanted. destruct (Z.leb_spec 0 r), (Z.leb_spec 0 (r - 1)), (Z.eqb_spec r 0) as [->|];
      try (lia || rewrite ?raise_0; lra).
    rewrite <- (raise_1 z) at 2 by easy. rewrite <- raise_add, Rplus_0_r. f_equal. lia.
  Qed.

  Lemma alias_nonneg r : 0 <= alias r.
  Proof.
    unfold alias, wrapped, wanted. pose proof (raise_lt_1 z M radius order).
    pose proof (raise_pos z M).
    pose proof (raise_pos z (r mod M)). set (w := _ / _).
    assert (w * (1 - z ** M) = z ** (r mod M)) by (unfold w; field; lra). assert (0 < w) by nra.
    destruct (Z.leb_spec 0 r); [|lra].
    pose proof (raise_falls z (r mod M) r radius ltac:(now apply Z.mod_le)). nra.
  Qed.

  (** So a window with a lower end has aliases too that are not negative. *)
  Lemma alias_shift r : forall L, (0 <= L)%Z -> z ** L * alias (r - L) <= alias r.
  Proof.
    apply from; [rewrite raise_0, Z.sub_0_r; lra|]. intros L _ IH.
    rewrite raise_add, raise_1, Z.sub_add_distr by easy. pose proof (raise_pos z L).
    enough (z * alias (r - L - 1) <= alias (r - L)) by nra.
    unfold alias. rewrite (wrapped_step (r - L)), (wanted_step (r - L)).
    destruct (Z.eqb_spec (r - L) 0) as [->|]; [cbn | destruct (_ =? _)%Z]; lra.
  Qed.

  Lemma quotient_le p q u v : 0 <= p <= q -> 0 < v <= u -> p / u <= q / v.
  Proof.
    intros. apply Rmult_le_compat; try lra;
      [left; apply Rinv_0_lt_compat | apply Rinv_le_contravar]; lra.
  Qed.

  (** The aliases r - M, r - 2M, ... down to 0. *)
  Lemma earlier_aliases c s : 0 < c < 1 -> (0 <= s)%Z -> forall q, (0 <= q)%Z ->
    (z ** s - z ** (M * q + s)) / (1 - z ** M) <= c ** (M - (M * q + s)) / (1 - c ** M).
  Proof.
    intros small ?. pose proof (raise_lt_1 z M radius order).
    pose proof (raise_lt_1 c M small order).
    apply from.
    - rewrite Z.mul_0_r, Z.add_0_l, Rminus_eq_0. unfold Rdiv. rewrite Rmult_0_l.
      left. apply Rdiv_lt_0_compat; [apply raise_pos | lra].
    - intros q ? IH. set (r := (M * q + s)%Z) in *.
      replace (M * (q + 1) + s)%Z with (r + M)%Z by lia.
      replace (M - (r + M))%Z with (- r)%Z by lia. unfold Z.sub in IH. rewrite raise_add in *.
      pose proof (raise_falls z 0 r radius ltac:(nia)).
      pose proof (raise_falls c (- r) 0 small ltac:(nia)).
      rewrite raise_0 in *.
      replace (_ / (1 - z ** M)) with ((z ** s - z ** r) / (1 - z ** M) + z ** r) by (field; lra).
      replace (c ** (- r) / _) with (c ** M * c ** (- r) / (1 - c ** M) + c ** (- r))
        by (field; lra).
      lra.
  Qed.

  (** Chernoff's bound at one sum, with a = z / outer and c = inner / z. *)
  Lemma alias_bound a c r : z <= a < 1 -> 0 < c < 1 ->
    alias r <= a ** (M + r) / (1 - a ** M) + c ** (M - r) / (1 - c ** M).
  Proof.
    intros ? small. assert (also : 0 < a < 1) by lra.
    pose proof (raise_lt_1 a M also order). pose proof (raise_lt_1 c M small order).
    pose proof (raise_le z a M ltac:(lra) ltac:(lia)).
    pose proof (Z.div_mod r M ltac:(lia)) as parts. pose proof (Z.mod_pos_bound r M order).
    unfold alias, wrapped, wanted. destruct (Z.leb_spec 0 r).
    - pose proof (earlier_aliases c (r mod M) small ltac:(lia) (r / M)%Z ltac:(nia)) as earlier.
      rewrite <- parts in earlier.
      assert (z ** (M + r) / (1 - z ** M) <= a ** (M + r) / (1 - a ** M)).
      { apply quotient_le; [split; [left; apply raise_pos | apply raise_le; lra || lia] | lra]. }
      replace (_ - z ** r)
        with ((z ** (r mod M) - z ** r) / (1 - z ** M) + z ** (M + r) / (1 - z ** M))
        by (rewrite raise_add; field; lra).
      lra.
    - assert (0 < c ** (M - r) / (1 - c ** M)) by (apply Rdiv_lt_0_compat; [apply raise_pos | lra]).
      enough (z ** (r mod M) / (1 - z ** M) <= a ** (M + r) / (1 - a ** M)) by lra.
      apply quotient_le; [split; [left; apply raise_pos|] | lra].
      apply (Rle_trans _ (a ** (r mod M))); [apply raise_le; lra || lia|].
      apply raise_falls; [assumption|]. assert (r / M < 0)%Z by nia. nia.
  Qed.
End Aliases.
