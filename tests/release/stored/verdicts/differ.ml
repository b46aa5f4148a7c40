Prog ("p", Block (Var (Int, "x", N 1), UnL (Upd (Val "x", N 2))))
