//! Small, hostile programs: a few names, shared by everything that can have one, and statements
//! put wherever they may stand. It knows no scopes, so the checker decides what is well typed.

use small21_ingest::Term;

use crate::term;

pub struct Generator {
    random: fastrand::Rng,
    /// One name in this many is drawn with no regard to its usual type.
    confusion: u32,
    /// The statements that this program may use, some of them several times over.
    menu: Vec<u8>,
}

/// Where a statement stands, so that most of them are allowed there.
#[derive(Clone, Copy, Default)]
struct Site {
    is_inner: bool,
    in_procedure: bool,
    in_loop: bool,
    can_break: bool,
    in_switch: bool,
}

const KINDS: u8 = 15;

impl Generator {
    pub fn new(seed: u64) -> Generator {
        let mut random = fastrand::Rng::with_seed(seed);
        let menu = (0..random.u8(2..9)).map(|_| random.u8(..KINDS)).collect();
        Generator { confusion: random.u32(4..60), menu, random }
    }

    fn one_in(&mut self, odds: u32) -> bool {
        self.random.u32(..odds) == 0
    }

    fn name(&mut self, usual: &[&str]) -> Term {
        let names =
            if self.one_in(self.confusion) { &["x", "y", "b", "f", "l", "a"] } else { usual };
        Term::string(self.random.choice(names).unwrap())
    }

    fn number(&mut self) -> Term {
        term!(N(Term::int(self.random.i64(0..3))))
    }

    fn truth(&mut self) -> Term {
        term!(B(Term::new(if self.random.bool() { "True" } else { "False" }, [])))
    }

    fn int(&mut self) -> Term {
        match self.random.u8(..12) {
            0..4 => self.number(),
            4..8 => term!(Val(self.name(&["x", "x", "y"]))),
            8 => term!(Plus(self.int(), self.number())),
            9 => term!(Arrow1(self.name(&["a"]), self.int())),
            _ => term!(Apply(self.name(&["f"]), term!(EAP))),
        }
    }

    fn bool(&mut self) -> Term {
        match self.random.u8(..4) {
            0 => self.truth(),
            1 => term!(Val(self.name(&["b"]))),
            _ => term!(LT(self.int(), self.int())),
        }
    }

    fn definition(&mut self, constructor: &'static str) -> Term {
        let arguments = match self.random.u8(..3) {
            0 => [term!(Bool), self.name(&["b", "b", "y", "x"]), self.bool()],
            _ => [term!(Int), self.name(&["y", "y", "x"]), self.int()],
        };
        Term::new(constructor, arguments)
    }

    fn declarations(&mut self, depth: u8) -> Term {
        match self.random.u8(..if depth == 0 { 7 } else { 11 }) {
            0..4 => term!(ED),
            4 | 5 => self.definition("Var"),
            6 => self.definition("Const"),
            7 | 8 => self.procedure(depth - 1),
            _ => term!(SeqD(self.declarations(depth - 1), self.declarations(depth - 1))),
        }
    }

    fn procedure(&mut self, depth: u8) -> Term {
        let site = Site { is_inner: true, in_procedure: true, ..Site::default() };
        let (declarations, mut body) = (self.declarations(depth), self.statement(depth + 1, site));
        if self.one_in(4) {
            let mode = Term::new(self.random.choice(["Value", "Ref", "Constant"]).unwrap(), []);
            let parameter = term!(FP(mode, term!(Int), self.name(&["x", "y"])));
            return term!(Pcd(
                term!(Void),
                self.name(&["g"]),
                parameter,
                term!(BlockP(declarations, body))
            ));
        }
        if self.random.bool() {
            body = term!(SeqS(body, term!(Return(self.int()))));
        }
        term!(Pcd(term!(Int), self.name(&["f"]), term!(EFP), term!(BlockP(declarations, body))))
    }

    fn sequence(&mut self, depth: u8, site: Site) -> Term {
        let first = self.statement(depth, site);
        (0..self.random.u8(..4))
            .fold(first, |so_far, _| term!(SeqS(so_far, self.statement(depth, site))))
    }

    fn statement(&mut self, depth: u8, site: Site) -> Term {
        let branch = Site { in_switch: false, ..site };
        let inner = Site { is_inner: true, ..site };
        let body = Site { is_inner: true, in_loop: true, can_break: true, ..branch };
        let less = depth.saturating_sub(1);
        if site.in_switch && self.one_in(3) {
            return match self.one_in(4) {
                true => term!(Default(self.statement(less, site))),
                false => term!(Case(self.int(), self.statement(less, site))),
            };
        }
        match self.random.choice(&self.menu).copied().unwrap() {
            _ if site.in_procedure && self.one_in(4) => term!(Return(self.int())),
            0 | 1 => self.definition("Local"),
            2 if !site.is_inner => {
                term!(IfT(self.bool(), term!(Goto(self.name(&["l", "m", "n"])))))
            }
            3 if site.can_break => term!(Break),
            4 if site.in_loop => term!(Continue),
            5 => term!(Call(self.name(&["g"]), term!(AP(self.int())))),
            6 => term!(Send(Term::string("t"), Term::string("m"), term!(AP(self.int())))),
            _ if depth == 0 => term!(Upd(term!(Val(self.name(&["x", "y"]))), self.int())),
            7 => term!(IfT(self.bool(), self.sequence(less, branch))),
            8 => {
                term!(IfE(self.bool(), self.statement(less, branch), self.statement(less, branch)))
            }
            9 | 10 => term!(BlockS(self.declarations(depth), self.sequence(less, inner))),
            11 => {
                let site = Site { can_break: true, in_switch: true, ..inner };
                term!(Switch(
                    self.int(),
                    term!(BlockS(self.declarations(0), self.sequence(less, site)))
                ))
            }
            12 => term!(WhileDo(self.bool(), self.sequence(less, body))),
            13 => {
                let (start, update) = (self.statement(less, branch), self.sequence(0, branch));
                term!(For(start, self.bool(), update, self.statement(less, body)))
            }
            14 => {
                let arm = Term::tuple([self.int(), self.statement(less, branch)]);
                term!(Select(self.int(), Term::list([arm]), self.statement(less, branch)))
            }
            _ => term!(Upd(term!(Val(self.name(&["x"]))), term!(Plus(self.int(), self.number())))),
        }
    }

    fn commands(&mut self, count: usize, labels: &mut Vec<&str>) -> Term {
        if count > 1 {
            let first = self.random.usize(1..count);
            return term!(SeqC(self.commands(first, labels), self.commands(count - first, labels)));
        }
        let depth = self.random.u8(..3);
        let statement = self.statement(depth, Site::default());
        match labels.pop().filter(|label| !label.is_empty()) {
            Some(label) => term!(LabC(self.name(&[label]), statement)),
            None => term!(UnL(statement)),
        }
    }

    pub fn small21(&mut self) -> Term {
        let variable = |ty, name, value| term!(Var(ty, Term::string(name), value));
        let nothing = term!(BlockP(term!(ED), term!(ES)));
        let parameter = term!(FP(term!(Value), term!(Int), Term::string("x")));
        let constant = term!(BlockP(term!(ED), term!(Return(self.number()))));
        let mut declarations = vec![
            variable(term!(Int), "x", self.number()),
            variable(term!(Bool), "b", self.truth()),
            term!(Array(term!(Arr(term!(Int), Term::int(2))), Term::string("a"))),
            term!(Pcd(term!(Void), Term::string("g"), parameter, nothing)),
        ];
        if !self.one_in(3) {
            declarations.push(variable(term!(Int), "y", self.number()));
        }
        declarations.push(match self.random.bool() {
            true => self.procedure(1),
            false => term!(Pcd(term!(Int), Term::string("f"), term!(EFP), constant)),
        });
        let declarations = declarations.into_iter().reduce(|a, b| term!(SeqD(a, b))).unwrap();
        let mut labels = vec![""; self.random.usize(1..4)];
        if self.menu.contains(&2) {
            labels.extend(["l", "m", "n", "", ""]);
            self.random.shuffle(&mut labels);
        }
        let commands = self.commands(labels.len(), &mut labels);
        term!(Prog(Term::string("p"), term!(Block(declarations, commands))))
    }

    fn any20(&mut self, depth: u8) -> Term {
        let name = self.name(&["x", "a", "b", "y"]);
        match self.random.u8(..if depth == 0 { 4 } else { 10 }) {
            0 => self.number(),
            1 => self.truth(),
            2 | 3 => term!(Val(name)),
            4 => term!(Neg(self.any20(depth - 1))),
            5 => term!(Arrow1(name, self.any20(depth - 1))),
            6 => term!(ArrayE(Term::list((0..self.random.u8(..4)).map(|_| self.any20(depth - 1))))),
            _ => {
                let operators = ["Upd", "Upd", "Upd", "Plus", "Minus", "LT", "GT", "Eq", "Or"];
                let operator = self.random.choice(operators).unwrap();
                Term::new(operator, [self.any20(depth - 1), self.any20(depth - 1)])
            }
        }
    }

    pub fn small20(&mut self) -> Term {
        let (guard, command) = (self.any20(1), term!(Cmd(self.any20(2))));
        let command = match self.random.u8(..4) {
            0 => term!(IfT(guard, command)),
            1 => term!(Cond(Term::list([term!(Com(guard, command))]))),
            _ => command,
        };
        let statements = [
            term!(StmD(term!(Var(term!(Int), self.name(&["x"]), self.number())))),
            term!(StmD(term!(Var(term!(Bool), self.name(&["b"]), self.truth())))),
            term!(StmD(term!(Array(term!(Int), self.name(&["a"]), Term::int(2))))),
            term!(StmD(term!(Const(term!(Int), self.name(&["y"]), self.number())))),
            term!(StmC(command)),
        ];
        term!(Prog(Term::string("p"), term!(Seq(Term::list(statements)))))
    }
}
