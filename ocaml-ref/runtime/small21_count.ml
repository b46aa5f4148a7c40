(* What the counters that Small21_rewriter puts in a file do: they note which
   arms a request reaches, and stop it when it passes a limit. *)

(* A handler cannot swallow this, since its own counter raises it again. *)
exception Stopped

(* A byte for each arm. *)
let reached : bytes ref = ref Bytes.empty

let reserve (arms : int) : unit = reached := Bytes.make arms '\000'

(* ---------- The trail: a ring of (arm, bytes printed), as 32-bit numbers ---------- *)

let max_visits : int = 200_000
let visit_size : int = 8
let ring : bytes Lazy.t = lazy (Bytes.create (max_visits * visit_size))
let keeps_trail : bool ref = ref false
let visits : int ref = ref 0

let record (arm : int) (printed : int) : unit =
  let place = !visits mod max_visits * visit_size in
  Bytes.set_int32_be (Lazy.force ring) place (Int32.of_int arm);
  Bytes.set_int32_be (Lazy.force ring) (place + 4) (Int32.of_int printed);
  incr visits

let trail () : string =
  let part (first : int) (last : int) : string =
    if first = last then ""
    else Bytes.sub_string (Lazy.force ring) (first * visit_size) ((last - first) * visit_size)
  in
  if !visits <= max_visits then part 0 !visits
  else part (!visits mod max_visits) max_visits ^ part 0 (!visits mod max_visits)

(* ---------- Fuel, granted in rations so that most counters only count down ---------- *)

let ration : int = 64
let fuel : int ref = ref max_int
let granted : int ref = ref 0
let left : int ref = ref 0
let output_start : int ref = ref 0
let max_output : int ref = ref max_int
let is_stopped : bool ref = ref false
let fuel_used () : int = !granted - !left

let refill (arm : int) : unit =
  let printed = pos_out stdout - !output_start in
  if !granted >= !fuel || printed > !max_output then begin
    is_stopped := true;
    raise_notrace Stopped
  end;
  if !keeps_trail && arm >= 0 then record arm printed;
  let units = if !keeps_trail then 1 else min ration (!fuel - !granted) in
  granted := !granted + units;
  left := units - 1

let enter (arm : int) : unit =
  if !left = 0 then refill arm else decr left;
  Bytes.unsafe_set !reached arm '\001'

let iterate () : unit = if !left = 0 then refill (-1) else decr left

(* ---------- Requests ---------- *)

let lift_limits () : unit =
  fuel := max_int;
  max_output := max_int;
  keeps_trail := false

let start ~(units : int) ~(bytes : int) ~(trail : bool) : unit =
  Bytes.fill !reached 0 (Bytes.length !reached) '\000';
  fuel := units;
  max_output := bytes;
  keeps_trail := trail;
  output_start := pos_out stdout;
  granted := 0;
  left := 0;
  visits := 0;
  is_stopped := false
