(** The checker of step certificates. This file is the program: its extraction ships in
    sharpknap/checkers/steps.py. It recurses on trees only, so long lists need no stack. *)

From Coq Require Export QArith.
From Sharpknap Require Export Count.
Open Scope Z_scope.

(** * The problem, as a certificate states it *)

Inductive relation := AtMost | Below | AtLeast | Above.

(** A bound of [None] means that the item is unbounded. *)
Record stated_item := StatedItem { stated_weight : Q; stated_bound : option Z }.
Record problem := Problem { stated_items : list stated_item; sense : relation; limit : Q }.

(** * Restating it with whole weights that are not negative, and the relation <= *)

Record item := Item { weight : Z; bound : Z }.
Record knapsack := Knapsack { items : list item; capacity : Z }.

Definition common_denominator (p : problem) : Z :=
  fold_right (fun it d => Z.lcm (Zpos (Qden (stated_weight it))) d) (Zpos (Qden (limit p)))
    (stated_items p).

Definition direction (r : relation) : Z := match r with AtMost | Below => 1 | _ => -1 end.
Definition margin (r : relation) : Z := match r with Below | Above => 1 | _ => 0 end.
Definition scaled (scale : Z) (q : Q) : Z := Qnum q * (scale / Zpos (Qden q)).

(** What complementing an item of negative weight adds to the capacity. *)
Definition refund (scale : Z) (it : stated_item) : Z :=
  match stated_bound it with
  | Some u => Z.max 0 (- scaled scale (stated_weight it)) * u
  | None => 0
  end.

(** An unbounded item gets the least bound that cuts off no solution. *)
Definition restate_item (scale b : Z) (it : stated_item) : item :=
  let a := scaled scale (stated_weight it) in
  match stated_bound it with
  | Some u => Item (Z.abs a) u
  | None => Item a (if a >? 0 then Z.max 0 b / a else 0)
  end.

(** No bound is negative, and no unbounded item makes the count infinite. *)
Definition finite (scale b : Z) (it : stated_item) : bool :=
  let a := scaled scale (stated_weight it) in
  match stated_bound it with
  | Some u => u >=? 0
  | None => (a >? 0) || (a =? 0) && (b <? 0)
  end.

Definition restate (p : problem) : option knapsack :=
  let scale := direction (sense p) * common_denominator p in
  let refunds := fold_right (fun it rest => refund scale it + rest) 0 (stated_items p) in
  let b := scaled scale (limit p) - margin (sense p) + refunds in
  if forallb (fun it => finite scale b it) (stated_items p)
  then Some (Knapsack (map (fun it => restate_item scale b it) (stated_items p)) b)
  else None.

(** * Step functions, as search trees *)

(** [Cut state below onwards] is [below] at every v < state, and [onwards] at the others. *)
Inductive steps := Flat (value : Z) | Cut (state : Z) (below onwards : steps).

(** f(v) + f(v + a) + ... + f(top), where top = v + a u, a whole step at a time. *)
Fixpoint total (f : steps) (v a u top : Z) : Z :=
  match f with
  | Flat value => value * (u + 1)
  | Cut state below onwards =>
      if state <=? v then total onwards v a u top
      else if top <? state then total below v a u top
      else let k := (state - 1 - v) / a in
           let middle := v + a * k in
           total below v a k middle + total onwards (middle + a) a (u - k - 1) top
  end.

Definition next_sum (after : steps) (it : item) (v : Z) : Z :=
  total after v (weight it) (bound it) (v + weight it * bound it).

(** * The inequalities *)

Inductive side := Lower | Upper.

(** Where an inequality fails, with its two sides. *)
Record failure := Failure { failed_layer : Z; failed_state : Z; found : Z; needed : Z }.

(** The first step of f, on the states [low] to [high] of layer i, that is on the wrong side of the
    sum of [after] over the item's values. True counts fall as v grows, so one end of a step
    decides for all of it. *)
Fixpoint first_failure (s : side) (i : Z) (after : steps) (it : item) (f : steps) (low high : Z)
  : option failure :=
  if high <? low then None else
  match f with
  | Flat value =>
      match s with
      | Lower => let most := next_sum after it high in
                 if value <=? most then None else Some (Failure i high value most)
      | Upper => let least := next_sum after it low in
                 if least <=? value then None else Some (Failure i low value least)
      end
  | Cut state below onwards =>
      match first_failure s i after it below low (if high <? state then high else state - 1) with
      | Some failed => Some failed
      | None => first_failure s i after it onwards (if state <? low then low else state) high
      end
  end.

(** Going backwards, layer [index] has been checked on the states up to [reach]. *)
Inductive progress := Checked (index reach : Z) (after : steps) | Stopped (failed : failure).

Definition check_layer (s : side) (b : Z) (it : item) (f : steps) (so_far : progress) : progress :=
  match so_far with
  | Checked index reach after =>
      let reachable := reach - weight it * bound it in
      match first_failure s (index - 1) after it f 0 (Z.min reachable b) with
      | Some failed => Stopped failed
      | None => Checked (index - 1) reachable (Cut (b + 1) f (Flat 0))
      end
  | Stopped failed => Stopped failed
  end.

(** Layer n is checked like the others, against one more item, which has only the value 0, and one
    more layer, which is 1 up to the capacity. *)
Definition past_the_end (k : knapsack) : progress :=
  let heaviest := fold_right (fun it rest => weight it * bound it + rest) 0 (items k) in
  Checked (Z.of_nat (length (items k)) + 1) heaviest (Cut (capacity k + 1) (Flat 1) (Flat 0)).

Definition check_layers (s : side) (k : knapsack) (layers : list steps) : progress :=
  fold_right (fun pair so_far => check_layer s (capacity k) (fst pair) (snd pair) so_far)
    (past_the_end k) (combine (items k ++ [Item 0 0]) layers).

Inductive verdict :=
  | Holds
  | Fails (failed_side : side) (failed : failure)
  | Unsupported (claim_side : side) (claim proved : Z)
  | IllFormed.

Definition check_side (s : side) (k : knapsack) (claim : Z) (layers : list steps) : verdict :=
  if Z.of_nat (length layers) =? Z.of_nat (length (items k)) + 1 then
    match check_layers s k layers with
    | Checked index reach after =>
        let proved := total after 0 0 0 0 in
        if match s with Lower => claim <=? proved | Upper => proved <=? claim end
        then Holds else Unsupported s claim proved
    | Stopped failed => Fails s failed
    end
  else IllFormed.

Record certificate := Certificate
  { stated : problem; lower : Z; upper : Z; lower_layers : list steps; upper_layers : list steps }.

Definition judge (c : certificate) : verdict :=
  match restate (stated c) with
  | Some k =>
      match check_side Upper k (upper c) (upper_layers c) with
      | Holds => check_side Lower k (lower c) (lower_layers c)
      | other => other
      end
  | None => IllFormed
  end.
