type entity
and score = { points : int }

val entity.move : entity -> float -> unit
val entity.named : string -> entity
val entity.position : entity -> float
val on_frame : (score -> unit) -> unit
