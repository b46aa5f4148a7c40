//! Small20's programs, declarations and commands.

use super::builder::{Builder, Built, parts, wrap};
use super::{Rule, Syntax};
use crate::{Term, with_stack};

impl Builder<'_> {
    pub(super) fn program20(&self, syntax: &Syntax) -> Built {
        let [name, items @ ..] = &parts(syntax)[..] else { return Err(self.unreadable(syntax)) };
        let statements = items.iter().map(|item| self.statement20(item));
        let list = Term::list(statements.collect::<Built<Vec<_>>>()?).at(self.span(syntax));
        Ok(self.node("Prog", syntax, [self.name(name), wrap("Seq", list)]))
    }

    fn statement20(&self, syntax: &Syntax) -> Built {
        let parts = parts(syntax);
        let (kind, last) = match (syntax.as_rule(), &parts[..]) {
            (Rule::constant20, [_, _, value]) => ("Const", Some(self.expression(value)?)),
            (Rule::variable20, [_, _, value]) => ("Var", Some(self.expression(value)?)),
            (Rule::variable20, [_, _]) => ("VarN", None),
            (Rule::array20, [_, _, length]) => ("Array", Some(self.number(length)?)),
            _ => return Ok(wrap("StmC", self.command(syntax)?)),
        };
        let arguments = [self.type_name(&parts[0])?, self.name(&parts[1])].into_iter().chain(last);
        Ok(wrap("StmD", self.node(kind, syntax, arguments)))
    }

    fn command(&self, syntax: &Syntax) -> Built {
        with_stack(|| match (syntax.as_rule(), &parts(syntax)[..]) {
            (Rule::group20, [inside]) => self.command(inside),
            (Rule::conditional20 | Rule::choice, [guard, branches @ ..]) => {
                let kind = match branches {
                    _ if syntax.as_rule() == Rule::choice => "Com",
                    [_] => "IfT",
                    _ => "IfE",
                };
                let branches = branches.iter().map(|branch| self.command(branch));
                let arguments = std::iter::once(self.expression(guard)).chain(branches);
                Ok(self.node(kind, syntax, arguments.collect::<Built<Vec<_>>>()?))
            }
            (Rule::cond, choices) => {
                let choices = choices.iter().map(|choice| self.command(choice));
                let list = Term::list(choices.collect::<Built<Vec<_>>>()?);
                Ok(wrap("Cond", list.at(self.span(syntax))))
            }
            _ => Ok(wrap("Cmd", self.expression(syntax)?)),
        })
    }
}
