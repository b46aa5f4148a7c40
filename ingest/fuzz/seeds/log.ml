[1m# [0mlet n = 1+1;;
val n : int = 2
3 / 12
# Val "x”;;
- : exp = EE
# let q = N (
