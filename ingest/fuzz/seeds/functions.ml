let rec f = function [] -> ES | (N n as e) :: _ when n > 0 -> Return e | _ :: l -> f l;;
let ( ++ ) a b = SeqS (a, b);; for i = 1 to 2 do printf "%-3s%02d" (toStringExp EE) i done;;
#print_depth 2;; List.init 3 (fun i -> if i = 0 then "a".[i] else 'b');;
