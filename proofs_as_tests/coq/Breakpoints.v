(** The rounding rule of (3.1) and (4.1), as repaired in errata F1 and G1. States are 0 to [top],
    and P is the acceptance probability, or any multiple of it. *)

From Sharpknap Require Export Growth.
Open Scope Z_scope.

(** Where an edge into v goes: the largest breakpoint that is not above v. *)
Definition down (kept : list Z) (v : Z) : Z :=
  fold_right (fun s best => if s <=? v then Z.max s best else best) 0 kept.

Section Rule.
  Variables (eta : Q) (P : Z -> Q).

  (** (1 + eta) P(v) < P(current). *)
  Definition dropped (current v : Z) : bool := negb (Qle_bool (P current) ((1 + eta) * P v)).

  (** The rule, word for word: the next breakpoint is the first state at which P has dropped. *)
  Fixpoint scan (current : Z) (states : list Z) : list Z :=
    match states with
    | [] => []
    | v :: rest => if dropped current v then v :: scan v rest else scan current rest
    end.

  Definition breakpoints (top : Z) : list Z := 0 :: scan 0 (range 1 (Z.to_nat top)).

  (** The same by bisection, for the states from [low] to [high], of which there are at most
      2^depth. A range at whose end P has not dropped is skipped whole. *)
  Fixpoint bisect (depth : nat) (current low high : Z) : list Z :=
    if (low <=? high) && dropped current high then
      match depth with
      | O => [high]
      | S less =>
          let middle := (low + high) / 2 in
          let found := bisect less current low middle in
          found ++ bisect less (last found current) (middle + 1) high
      end
    else [].

  Definition search (top : Z) : list Z := 0 :: bisect (Z.to_nat (Z.log2_up top)) 0 1 top.
End Rule.
