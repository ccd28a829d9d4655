(* The base fee, and 150 for each kilogram that has been started. *)
let cost parcel = $base_fee + 150 * ((parcel.grams + 999) / 1000)
