(* The course's language: run it with `--lang course`. *)
def remainder = fun a -> fun b -> a - a / b * b;;

def gcd = fun a -> fun b -> if b = 0 then a else gcd b (remainder a b);;

def repeat = fun text -> fun times -> if times <= 0 then "" else text ^ repeat text (times - 1);;

let input = {first = 48; second = 18} in
let divisor = gcd input.first input.second in
{gcd = divisor; text = repeat "ab" (input.second / divisor)};;
