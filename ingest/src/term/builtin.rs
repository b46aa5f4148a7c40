//! The constructors of the two languages as we define them.

use std::sync::LazyLock;

use super::signature::{Constructor, Language, Signature, Type};

/// `[t]` is a list and `(a, b)` a tuple.
macro_rules! argument {
    (int) => { Type::Int };
    (string) => { Type::Str };
    ([$item:tt]) => { Type::List(Box::new(argument!($item))) };
    (($($item:tt),+)) => { Type::Tuple(vec![$(argument!($item)),+]) };
    ($name:ident) => { Type::Named(stringify!($name)) };
}

macro_rules! types {
    ($($owner:ident = $($name:ident $(($($argument:tt),+))?)|+;)+) => {
        vec![$($(Constructor::new(
            stringify!($owner),
            super::name::$name,
            vec![$($(argument!($argument)),+)?],
        )),+),+]
    };
}

impl Language {
    /// Our own constructors for the language.
    pub fn signature(self) -> &'static Signature {
        static SMALL21: LazyLock<Signature> = LazyLock::new(small21);
        static SMALL20: LazyLock<Signature> = LazyLock::new(small20);
        match self {
            Language::Small21 => &SMALL21,
            Language::Small20 => &SMALL20,
        }
    }
}

fn small21() -> Signature {
    let constructors = types! {
        bool = True | False;
        tye = Int | Bool | Lab | Void | Mut(tye) | Arr(tye, int) | Terr | Abs(tye, [tye]) | Unit;
        dcl = Var(tye, string, exp) | Const(tye, string, exp) | Array(tye, string)
            | SeqD(dcl, dcl) | Pcd(tye, string, fpars, blockP) | ED;
        fpars = EFP | FP(ppf, tye, string);
        ppf = Value | Ref | Constant;
        blockP = BlockP(dcl, stm);
        exp = Val(string) | Arrow1(string, exp) | N(int) | B(bool)
            | Plus(exp, exp) | Minus(exp, exp) | LT(exp, exp) | GT(exp, exp)
            | Eq(exp, exp) | Or(exp, exp) | Apply(string, apars) | EE;
        apars = EAP | AP(exp);
        stm = Upd(exp, exp) | IfT(exp, stm) | Goto(string) | SeqS(stm, stm) | BlockS(dcl, stm)
            | Call(string, apars) | Return(exp) | ES
            | Switch(exp, stm) | Case(exp, stm) | Default(stm) | Break
            | WhileDo(exp, stm) | Continue
            | IfE(exp, stm, stm) | For(stm, exp, stm, stm) | Select(exp, [(exp, stm)], stm)
            | Local(tye, string, exp) | Send(string, string, apars);
        cmd = LabC(string, stm) | UnL(stm) | SeqC(cmd, cmd);
        block = Block(dcl, cmd);
        prog = Prog(string, block);
    };
    Signature::new(Language::Small21, constructors)
}

fn small20() -> Signature {
    let constructors = types! {
        bool = True | False;
        tye = Int | Bool;
        dcl = Var(tye, string, exp) | VarN(tye, string) | Array(tye, string, int)
            | Const(tye, string, exp);
        exp = Val(string) | N(int) | B(bool) | Neg(exp) | Plus(exp, exp) | Minus(exp, exp)
            | Eq(exp, exp) | LT(exp, exp) | GT(exp, exp) | Or(exp, exp)
            | Upd(exp, exp) | ArrayE([exp]) | Arrow1(string, exp);
        cmd = Cmd(exp) | IfT(exp, cmd) | IfE(exp, cmd, cmd) | Cond([cmd2]);
        cmd2 = Com(exp, cmd);
        stm = StmD(dcl) | StmC(cmd);
        stms = Seq([stm]);
        prog = Prog(string, stms);
    };
    Signature::new(Language::Small20, constructors)
}
