let web number = { address = "10.0.0." ^ string_of_int number; port = 8080 };;

{ balance = LeastBusy;
  timeout = Some 2.5;
  upstreams = [
    "east", web 1;
    "west", web 2;
    "spare", { address = "10.0.1.1"; port = 80 };
  ] }
