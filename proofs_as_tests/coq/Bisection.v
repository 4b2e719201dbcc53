(** Bisection finds exactly the breakpoints of the rule, because P falls. *)

From Sharpknap Require Export Rounding.
Open Scope Z_scope.

Lemma last_cons {A} (l : list A) : forall x default, last (x :: l) default = last l x.
Proof.
  induction l as [|y l IH]; intros; [reflexivity|].
  change (last (y :: l) default = last (y :: l) x). now rewrite !IH.
Qed.

Section Rule.
  Variables (eta : Q) (P : Z -> Q) (top : Z).
  Hypotheses (eta_nonneg : (0 <= eta)%Q) (falls : falling P top).

  Lemma scan_app left right : forall current,
    scan eta P current (left ++ right) =
    scan eta P current left ++ scan eta P (last (scan eta P current left) current) right.
  Proof.
    induction left as [|v left IH]; intros; cbn [app scan]; [reflexivity|].
    destruct (dropped _ _ _ _); now rewrite IH, ?last_cons.
  Qed.

  Lemma scan_skips current high states :
    dropped eta P current high = false -> (forall v, In v states -> (P high <= P v)%Q) ->
    scan eta P current states = [].
  Proof.
    destruct (dropped_spec eta P current high); [easy|]. intros _.
    induction states as [|v rest IH]; intros above; cbn; [reflexivity|].
    destruct (dropped_spec eta P current v); [|auto using in_cons].
    specialize (above v (in_eq _ _)). nra.
  Qed.

  Lemma bisect_is_scan depth : forall current low high,
    0 <= low -> high <= top -> high + 1 - low <= 2 ^ Z.of_nat depth ->
    bisect eta P depth current low high
      = scan eta P current (range low (Z.to_nat (high + 1 - low))).
  Proof.
    induction depth as [|depth IH]; intros current low high ? ? short; cbn [bisect].
    all: destruct (Z.leb_spec low high); [|now replace (Z.to_nat _) with O by lia].
    all: destruct (dropped eta P current high) eqn:drop; cbn [andb].
    2, 4: symmetry; apply (scan_skips _ _ _ drop); intros v ?%in_range; apply falls; lia.
    - replace low with high by lia. rewrite Z.add_simpl_l. simpl. now rewrite drop.
    - rewrite Nat2Z.inj_succ, Z.pow_succ_r in short by lia.
      pose proof (Z.div_mod (low + high) 2). pose proof (Z.mod_pos_bound (low + high) 2).
      set (middle := (low + high) / 2) in *. rewrite !IH, <- scan_app by lia. f_equal.
      replace (middle + 1) with (low + Z.of_nat (Z.to_nat (middle + 1 - low))) at 2 by lia.
      rewrite <- range_app. f_equal. lia.
  Qed.

  Lemma search_is_rule : search eta P top = breakpoints eta P top.
  Proof.
    unfold search, breakpoints. rewrite bisect_is_scan, Z.add_simpl_r; try easy.
    rewrite Z.add_simpl_r, Z2Nat.id by apply Z.log2_up_nonneg.
    destruct (Z_lt_le_dec 0 top); [now apply Z.log2_up_le_pow2 | lia].
  Qed.
End Rule.
