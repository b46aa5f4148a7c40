//! Chooses the items that must compile, whether or not programs need them.

use super::Plan;
use super::dependencies::{Dependencies, Node};
use crate::file::Form;

/// All that `#use` must get through to reach the function that runs programs, and after that all
/// but the tests.
pub(super) fn checked_items(graph: &Dependencies, plan: &Plan) -> Vec<usize> {
    let constructors = plan.syntax.signature.constructors().iter().map(|each| each.name);
    let functions = plan.entries.iter().map(|entry| entry.name.as_str());
    let test_words: Vec<&str> = constructors.chain(functions).collect();
    let is_test = |node: &Node, follows_a_test: bool| match node.item.form {
        Form::Expression => true,
        Form::Type | Form::Exception => false,
        // Until the tests begin, a function over the syntax is a helper of the interpreter.
        Form::Let if !follows_a_test && node.bindings.iter().all(|binding| binding.is_function) => {
            node.mentions(&[plan.runner_name, "Prog"])
        }
        _ => node.mentions(&test_words),
    };
    let mut checked: Vec<usize> = (0..=plan.runner).collect();
    for (index, node) in graph.nodes.iter().enumerate().skip(plan.runner + 1) {
        let follows_a_test = checked.len() < index;
        if !is_test(node, follows_a_test)
            && node.uses.iter().all(|(used, _)| checked.binary_search(used).is_ok())
        {
            checked.push(index);
        } else if node.is_ambient() {
            // There is no telling which of the later items would miss it.
            break;
        }
    }
    checked
}
