; Both languages
(Prog p (Block (Var (Abs Int (Bool)) "a \"b\"\n" (N -1)) (UnL (Select EE (((B True) ES)) Break))))
#| a comment |# (Prog q (Seq ((StmC (Cmd (ArrayE ((Neg (N 1)))))))))
