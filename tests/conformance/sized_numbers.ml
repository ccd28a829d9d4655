let hash text = String.fold_left (fun hash byte -> Int64.(mul (logxor hash (of_int (Char.code byte))) 0x100000001b3L)) 0xcbf29ce484222325L text
let name = function 0l -> "zero" | -1l -> "minus one" | _ -> "other"

let () =
  Printf.printf "%Lx %Ld %Lu\n" (hash "microcaml") (Int64.add Int64.max_int 1L) (-1L);
  Printf.printf "%ld %lx %lu %nd\n" (Int32.succ Int32.max_int) (-1l) 0xFFFF_FFFEl (Nativeint.shift_left 1n 40);
  Printf.printf "%ld %ld %ld\n" (Int32.mul 65537l 65539l) (Int32.shift_right_logical (-8l) 1) (Int32.div Int32.min_int (-1l));
  Printf.printf "%ld %Ld %Ld %d\n" (Int32.unsigned_div (-2l) 3l) (Int64.unsigned_div (-1L) 10L) (Int64.unsigned_rem (-1L) 10L) (Int64.unsigned_compare (-1L) 1L);
  Printf.printf "%s %s %b\n" (name 0xFFFFFFFFl) (Int64.to_string (Int64.of_float 1e15)) (Int32.of_string_opt "2147483648" = None);
  Printf.printf "%Lx %lx %g %ld\n" (Int64.bits_of_float 1.5) (Int32.bits_of_float (-0.1)) (Int32.float_of_bits 0x40490fdbl) (Int64.to_int32 0x1_8000_0001L);
  (try ignore (Int32.of_string "x") with Failure why -> print_endline why);
  Printf.printf "%ld " (Random.int32 1000000l);
  Printf.printf "%Ld\n" (Random.int64 1000000000000L);
  let z = Complex.(div (sqrt { re = -3.; im = 4. }) (polar 2. 0.5)) in
  Printf.printf "%.6f %.6f %.6f\n" z.re z.im (Complex.norm (Complex.pow Complex.i Complex.i));
  let fraction, exponent = frexp 48. in
  Printf.printf "%g %d %h %h %.2h %b\n" fraction exponent (Float.succ 1.) (Float.pred 0.) 1.999 (classify_float 1e-310 = FP_subnormal);
  List.iter (fun x -> Printf.printf "%.13g %.13g " (Float.erf x) (Float.erfc x)) [ -2.; 0.; 0.5; 1.; 5. ];
  Printf.printf "%.6f %g\n" (acosh 2. +. Float.cbrt 27.) (Float.Array.fold_left ( +. ) 0. (Float.ArrayLabels.init 3 ~f:float))
