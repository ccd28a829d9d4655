let gap a b = $entity.position b -. $entity.position a

let chase hunter prey speed = $entity.move hunter (max (-.speed) (min speed (gap hunter prey)))

let touches a b = abs_float (gap a b) < 0.5
