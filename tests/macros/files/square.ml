let square x = x *. x;;
square $side
