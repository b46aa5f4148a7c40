(* Goes after the bundled interpreter. A program's name chooses a mishap, and
   any other program runs as usual. *)

let runs : int ref = ref 0
let log : out_channel = open_out "/dev/null"

let rec descend (depth : int) : int = 1 + descend (depth + 1)
let rec hoard (kept : bytes list) : 'a = hoard (Bytes.create 10_000_000 :: kept)
let rec count (numbers : int list) : 'a = count [ List.length numbers ]

let progSem (Prog (name, _) as program : prog) : Unit.t =
  incr runs;
  flush log;
  match name with
  | "silent" -> while true do () done
  | "busy" -> print_string "so far"; count []
  | "chatty" -> while true do print_string "more and more" done
  | "overflow" -> print_int (descend 0)
  | "hoard" -> hoard []
  | "unmatched" -> ( match !runs with 0 -> ())
  | "exit" -> print_string "so far"; exit 7
  | "killed" -> ignore (Sys.command "kill -s KILL $PPID")
  | "noisy" -> print_string "\255\000"; prerr_string "unseen"; Format.printf "@[unflushed"
  | "close" -> print_string "so far"; close_out stdout
  | "read" -> print_string (read_line ())
  | "runs" -> Printf.printf "%d %d\n" !runs (Random.int 1_000_000)
  | "spin" ->
      ignore (Sys.command "sleep 600 & echo $PPID $! > pids.new; mv pids.new pids");
      while true do () done
  | _ -> progSem program
