Prog (
