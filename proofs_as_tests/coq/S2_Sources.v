(** Section 2.2: small-space sources, and the probability of an event under one. *)

From Sharpknap Require Export Growth S2_Programs.
Local Open Scope Q_scope.

Section Sources.
  Context {U : Type}.

  (** Definition 2.2. In the state u, the next bit is 1 with the chance [one u], and the bit x leads
      to [next u x]. [reached] lists the states that can follow; its length is the width. *)
  Record draw := Draw { one : U -> Q; next : U -> Z -> U; reached : list U }.

  Definition edge (d : draw) (u : U) (x : Z) : Q := if (x =? 0)%Z then 1 - one d u else one d u.

  (** D is a source when it starts in one of these states. *)
  Fixpoint source (states : list U) (D : list draw) : Prop :=
    match D with
    | [] => True
    | d :: D' =>
        (forall u x, In u states -> (0 <= x <= 1)%Z ->
           0 <= edge d u x /\ (0 < edge d u x -> In (next d u x) (reached d))) /\
        source (reached d) D'
    end.

  Fixpoint chance (D : list draw) (u : U) (z : list Z) : Q :=
    match D, z with d :: D', x :: z' => edge d u x * chance D' (next d u x) z' | _, _ => 1 end.

  (** The count with a chance on each string: list all, keep the event's, and add up. *)
  Definition Pr (D : list draw) (u : U) (event : list Z -> bool) : Q :=
    fold_right Qplus 0 (map (chance D u) (filter event (strings (length D)))).

  Lemma Pr_nil u event : Pr [] u event == if event [] then 1 else 0.
  Proof. unfold Pr. cbn. now destruct (event []). Qed.

  Lemma Pr_cons d D u event :
    Pr (d :: D) u event ==
    edge d u 0 * Pr D (next d u 0) (fun z => event (0%Z :: z)) +
    edge d u 1 * Pr D (next d u 1) (fun z => event (1%Z :: z)).
  Proof.
    assert (half : forall x l rest,
      fold_right Qplus rest (map (chance (d :: D) u) (filter event (map (cons x) l))) ==
      edge d u x * fold_right Qplus 0 (map (chance D (next d u x))
                                           (filter (fun z => event (x :: z)) l)) + rest).
    { induction l as [|z l IH]; intros; cbn [map filter]; [cbn; ring|].
      destruct (event (x :: z)); cbn [map fold_right]; rewrite IH; cbn [chance]; ring. }
    unfold Pr. set (l := strings (length D)).
    change (strings _) with (map (cons 0%Z) l ++ map (cons 1%Z) l ++ []).
    rewrite !filter_app, !map_app, !fold_right_app, !half. cbn [filter map fold_right]. ring.
  Qed.

  Lemma Pr_ext D u (p q : list Z -> bool) :
    (forall z, In z (strings (length D)) -> p z = q z) -> Pr D u p = Pr D u q.
  Proof. intros same. unfold Pr. now rewrite (filter_ext_in _ _ _ same). Qed.

  Lemma edges_total d u : edge d u 0 + edge d u 1 == 1.
  Proof. cbn. ring. Qed.

  (** An inequality that holds in every state that can follow holds for each term of [Pr_cons]. *)
  Lemma along_edge states d D u x (f g : U -> Q) :
    source states (d :: D) -> In u states -> (0 <= x <= 1)%Z ->
    (forall u', In u' (reached d) -> f u' <= g u') ->
    edge d u x * f (next d u x) <= edge d u x * g (next d u x).
  Proof.
    intros [valid _] start bit later. destruct (valid u x start bit) as [? reaches].
    destruct (Qlt_le_dec 0 (edge d u x)) as [positive|].
    - specialize (later _ (reaches positive)). nra.
    - setoid_replace (edge d u x) with 0 by lra. lra.
  Qed.

  Lemma Pr_le D : forall states u (p q : list Z -> bool), source states D -> In u states ->
    (forall z, In z (strings (length D)) -> p z = true -> q z = true) -> Pr D u p <= Pr D u q.
  Proof.
    induction D as [|d D IH]; intros states u p q valid start implies.
    - rewrite !Pr_nil. specialize (implies [] (in_eq _ _)).
      destruct (p []); [rewrite implies | destruct (q [])]; easy.
    - rewrite !Pr_cons. apply Qplus_le_compat.
      all: apply (along_edge states d D u _ (fun u => Pr D u _) (fun u => Pr D u _)); try easy.
      all: intros; apply (IH (reached d)); [apply valid | assumption|].
      all: intros z ?; now apply implies, in_strings.
  Qed.

  Lemma Pr_constant D : forall u b, Pr D u (fun _ => b) == if b then 1 else 0.
  Proof. induction D as [|d D IH]; intros; [apply Pr_nil|]. rewrite Pr_cons, !IH. cbn. ring. Qed.

  Lemma Pr_range D states u event : source states D -> In u states -> 0 <= Pr D u event <= 1.
  Proof.
    intros. pose proof (Pr_constant D u false) as never.
    pose proof (Pr_constant D u true) as always.
    split; [rewrite <- never | rewrite <- always]; now apply (Pr_le D states).
  Qed.

  (** No edge of D has a positive chance below p. *)
  Fixpoint least_edge (p : Q) (states : list U) (D : list draw) : Prop :=
    match D with
    | [] => True
    | d :: D' =>
        (forall u x, In u states -> (0 <= x <= 1)%Z -> 0 < edge d u x -> p <= edge d u x) /\
        least_edge p (reached d) D'
    end.

  (** Then no event has a positive probability below p^n. The paper assumes 2^-n (erratum F2). *)
  Lemma Pr_gap p D : 0 < p -> forall states u event,
    source states D -> least_edge p states D -> In u states ->
    0 < Pr D u event -> power p (length D) <= Pr D u event.
  Proof.
    intros ?. induction D as [|d D IH]; intros states u event valid least start.
    { rewrite Pr_nil. now destruct (event []). }
    assert (term : forall x (t := edge d u x * Pr D (next d u x) (fun z => event (x :: z))),
      (0 <= x <= 1)%Z -> t == 0 \/ p * power p (length D) <= t).
    { intros x t bit. subst t. destruct valid as [valid later], least as [least least_later].
      destruct (valid u x start bit) as [? reaches]. pose proof (power_pos p (length D)).
      destruct (Qlt_le_dec 0 (edge d u x)) as [positive|].
      2: { left. setoid_replace (edge d u x) with 0 by lra. ring. }
      specialize (least u x start bit positive). specialize (reaches positive).
      specialize (IH _ _ (fun z => event (x :: z)) later least_later reaches).
      pose proof (Pr_range D _ _ (fun z => event (x :: z)) later reaches).
      destruct (Qlt_le_dec 0 (Pr D (next d u x) (fun z => event (x :: z)))); [right | left]; nra. }
    rewrite Pr_cons. pose proof (power_pos p (S (length D))). cbn [length power] in *.
    destruct (term 0%Z), (term 1%Z); (lia || lra).
  Qed.
End Sources.

Arguments draw : clear implicits.
