(* à la carte *)
"café
au lait"