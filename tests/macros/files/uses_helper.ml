let halve n = 1 + Helper.share n 2
let broken n = 1 + Helper.share n 0
