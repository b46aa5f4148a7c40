//! Small21's rules and faults, by name. The messages are the course interpreter's, typos included.

crate::common::operator::operator_rules!();

crate::common::rule::rules! { Small21:
    CONSTANT "constant: declared" [Const];
    CONSTANT_TAKEN "constant: name taken (E3)" [Const] => TypeErrorI "E3: dclSem";
    CONSTANT_TYPE "constant: wrong type (E2)" [Const] => TypeErrorI "E2: dclSem";
    CONSTANT_EMPTY "constant: no value (E1)" [Const] => TypeErrorI "E1: dclSem";
    VARIABLE "variable: declared with a value" [Var];
    VARIABLE_UNWRITTEN "variable: declared without a value" [Var];
    VARIABLE_TAKEN "variable: name taken (E6)" [Var] => TypeErrorI "E6: dclSem";
    VARIABLE_TYPE "variable: wrong type (E4)" [Var] => TypeErrorI "E4: dclSem";
    VARIABLE_NOT_SIMPLE "variable: type not simple (E5)" [Var] => TypeErrorI "E5: dclSem";
    ARRAY "array: declared" [Array];
    ARRAY_TYPE "array: not an array type" [Array] => SystemError "MultidimensionArray?: dclSem";
    ARRAY_ELEMENT "array: element not simple (E7)" [Array] => TypeErrorI "E7: dclSem";
    ARRAY_LENGTH "array: length not positive (E8)" [Array] => TypeErrorI "E8: dclSem";
    ARRAY_TAKEN "array: name taken (E9)" [Array] => TypeErrorI "E9: dclSem";
    PROCEDURE "procedure: declared" [Pcd];
    PROCEDURE_RESULT "procedure: bad result type (E12)" [Pcd] => TypeErrorI "E12: dclSem";
    PROCEDURE_TAKEN "procedure: name taken (E14)" [Pcd] => TypeErrorI "E14: dclSem";
    PARAMETER_TYPE "parameter: type not simple (E13)" [Pcd] => TypeErrorI "E13: dclSem";
    PARAMETER_CONSTANT "parameter: bad constant type (E13.1)" [Pcd Constant] => TypeErrorI "E13.1: dclSem";
    PARAMETER_ELEMENT "parameter: element not simple (E13.2)" [Pcd Constant] => TypeErrorI "E13.2: dclSem";
    PARAMETER_LENGTH "parameter: length not positive (E13.3)" [Pcd Constant] => TypeErrorI "E13.3: dclSem";

    STORE_FULL "store: full" [] => StoreSizeExceeded "allocate";
    STORE_UNWRITTEN "store: unwritten cell read" [] => UndefinedLoc "getStore";
    NAME_UNBOUND "name: unbound" [] => UnboundIde "staticGetS";
    NAME_VARIABLE "name: variable read" [Val];
    NAME_CONSTANT "name: constant read" [Val];
    NAME_NO_VALUE "name: has no value" [Val] => SystemErrorE "expSem: UnExpected binding in Env";

    PLUS "+: applied" [Plus];
    PLUS_LEFT "+: wrong left operand (E25)" [Plus] => TypeErrorE "E25: expSem - ";
    PLUS_RIGHT "+: wrong right operand (E26)" [Plus] => TypeErrorE "E26: expSem - ";
    MINUS "-: applied" [Minus];
    MINUS_LEFT "-: wrong left operand (E25)" [Minus] => TypeErrorE "E25: expSem - ";
    MINUS_RIGHT "-: wrong right operand (E26)" [Minus] => TypeErrorE "E26: expSem - ";
    LESS "<: applied" [LT];
    LESS_LEFT "<: wrong left operand (E25)" [LT] => TypeErrorE "E25: expSem - ";
    LESS_RIGHT "<: wrong right operand (E26)" [LT] => TypeErrorE "E26: expSem - ";
    GREATER ">: applied" [GT];
    GREATER_LEFT ">: wrong left operand (E25)" [GT] => TypeErrorE "E25: expSem - ";
    GREATER_RIGHT ">: wrong right operand (E26)" [GT] => TypeErrorE "E26: expSem - ";
    EQUAL "==: applied" [Eq];
    EQUAL_LEFT "==: wrong left operand (E25)" [Eq] => TypeErrorE "E25: expSem - ";
    EQUAL_RIGHT "==: wrong right operand (E26)" [Eq] => TypeErrorE "E26: expSem - ";
    OR "or: applied" [Or];
    OR_LEFT "or: wrong left operand (E25)" [Or] => TypeErrorE "E25: expSem - ";
    OR_RIGHT "or: wrong right operand (E26)" [Or] => TypeErrorE "E26: expSem - ";

    READ "element: read" [Arrow1];
    READ_NOT_ARRAY "element: not an array (E28)" [Arrow1] => TypeErrorE "E28: expSem: - ";
    READ_INDEX "element: index not an int (E30)" [Arrow1] => TypeErrorE "E30: expSem - ";
    READ_RANGE "element: index out of range (E31)" [Arrow1] => TypeErrorE "E31: expSem - ";
    PLACE_VARIABLE "place: a variable" [Val];
    PLACE_ARRAY "place: a whole array" [Array Constant];
    PLACE_ELEMENT "place: an element" [Arrow1];
    PLACE_IMMUTABLE "place: not a variable (E17)" [Val] => TypeErrorE "E17: dexpSem - ";
    PLACE_NOT_ARRAY "place: not an array (E28.1)" [Arrow1] => TypeErrorE "E28.1: dexpSem: - ";
    PLACE_INDEX "place: index not an int (E30.1)" [Arrow1] => TypeErrorE "E30.1: dexpSem - ";
    PLACE_RANGE "place: index out of range (E31.1)" [Arrow1] => TypeErrorE "E31.1: dexpSem - ";
    PLACE_EXPRESSION "place: another expression" [] => SystemErrorE "dexp: {exp} is Mutable? ";

    APPLY "function call: made" [Pcd Apply];
    APPLY_DISGUISED "function call: result of another type than declared" [Pcd Apply Return];
    APPLY_VOID "function call: void procedure (E34.1)" [Pcd Apply] => TypeErrorE "E34.1: expSem";
    APPLY_OTHER "function call: not a procedure (E32)" [Apply] => TypeErrorE "E32: expSem";
    APPLY_NO_RETURN "function call: no return" [Pcd Apply] => InvalidInvocationReturnedValue "";
    CALL "procedure call: made" [Pcd Call];
    CALL_OTHER "procedure call: not a void procedure (E45)" [Call] => TypeErrorS "E45: stmSem";
    PASS_NOTHING "argument: none" [Pcd];
    PASS_VALUE "argument: by value" [Pcd Value];
    PASS_REF "argument: by reference" [Pcd Ref];
    PASS_CONSTANT "argument: as a constant" [Pcd Constant];
    PASS_ARRAY "argument: as a constant array" [Pcd Constant Array];
    PASS_VALUE_TYPE "argument: wrong type by value (E61.1)" [Pcd Value]
        => TypeErrorT "E61.1: Trasmission: Type not expected";
    PASS_VALUE_EMPTY "argument: empty payload by value (eTOm)" [Pcd Apply Return Value]
        => SystemErrorE "eTOm";
    PASS_REF_TYPE "argument: wrong type by reference (E61.1)" [Pcd Ref]
        => TypeErrorT "E61.1: Trasmission: Types Mismatch";
    PASS_CONSTANT_TYPE "argument: wrong type as a constant (E61.1)" [Pcd Constant]
        => TypeErrorT "E61.1: Trasmission: Types Mismatch";
    PASS_ARRAY_TYPE "argument: wrong type as a constant array (E61.1)" [Pcd Constant]
        => TypeErrorT "E61.1: Trasmission: Types Mismatch";
    PASS_TOO_MANY "argument: not wanted (E62)" [Pcd] => TypeErrorT "E62: Trasmission: Too Many Params";
    PASS_TOO_FEW "argument: missing (E63)" [Pcd] => TypeErrorT "E63: Trasmission: Too Few Params";
    RETURN "return: sets the result" [Pcd Return];
    RETURN_RELAYED "return: leaves an inner record" [Return];
    RETURN_TYPE "return: wrong type (E65)" [Return] => TypeErrorS "E65: stmSem";

    EMPTY "empty statement" [ES];
    SEQUENCE "sequence of statements" [SeqS];
    BLOCK "block" [BlockS];
    ASSIGN "assignment: made" [Upd];
    ASSIGN_ARRAY "assignment: to a whole array (E38)" [Upd Array Constant] => TypeErrorS "E38: stmSem";
    ASSIGN_TYPE "assignment: wrong type (E39)" [Upd] => TypeErrorS "E39: stmSem";
    ASSIGN_EMPTY "assignment: empty payload (eTOm)" [Upd Pcd Apply Return] => SystemErrorE "eTOm";
    IF_TRUE "if: true" [IfT];
    IF_FALSE "if: false" [IfT];
    IF_GUARD "if: guard not a bool (E41)" [IfT] => TypeErrorS "E41: stmSem";
    IF_ELSE_TRUE "if-else: true" [IfE];
    IF_ELSE_FALSE "if-else: false" [IfE];
    IF_ELSE_GUARD "if-else: guard not a bool (E41)" [IfE] => TypeErrorS "E41: stmSem";

    LABEL_BINDS "label: binds its name" [LabC];
    LABEL_TAKEN "label: name already bound" [LabC];
    GOTO_BOUND "goto: to a bound label" [Goto LabC];
    GOTO_FORWARD "goto: forward search" [Goto LabC];
    GOTO_INNER "goto: from an inner record (E45)" [Goto] => TypeErrorS "E45: stmSem";
    GOTO_NOT_LABEL "goto: not a label (E43)" [Goto] => TypeErrorS "E43: stmSem";
    GOTO_MISSING "goto: label not found (E43)" [Goto] => TypeErrorS "E43: stmSem";
    GOTO_TOO_DEEP "goto: label too deep on the left" [Goto LabC]
        => SystemError "find: check for errors in find";

    SWITCH "switch: entered" [Switch];
    SWITCH_SUBJECT "switch: subject not simple (E003)" [Switch] => TypeErrorS "E003:stmSem";
    SWITCH_SEQUENCE "switch: sequence without braces" [Switch] => StaticErrorS "Invalid use of SeqS";
    SEARCH_SKIPS "switch: search skips a statement" [Switch];
    SEARCH_ENTERS "switch: search enters a block" [Switch];
    SEARCH_ENDS_INSIDE "switch: match in an inner block" [Switch Case];
    CASE_MATCHES "case: matches" [Switch Case];
    CASE_DIFFERS "case: does not match" [Switch Case];
    CASE_FALLS "case: fallen into" [Switch Case];
    CASE_EMPTY "case: label not simple (E001)" [Switch Case] => TypeErrorS "E001: stmSem";
    CASE_TYPE "case: label of another type" [Switch Case] => StaticErrorS "expected{}expression";
    CASE_LATE "case: after a default" [Switch Case Default]
        => StaticErrorS "default statement before case statement";
    CASE_OUTSIDE "case: outside a switch" [Case] => StaticErrorS "Invalid use of case";
    DEFAULT_TAKEN "default: taken" [Switch Default];
    DEFAULT_SKIPPED "default: skipped after a match" [Switch Default];
    DEFAULT_OUTSIDE "default: outside a switch" [Default] => StaticErrorS "Invalid use of default";
    BREAK_SWITCH "break: ends a switch" [Switch Break];
    BREAK_LOOP "break: ends a loop" [WhileDo Break];
    BREAK_RELAYED "break: leaves an inner block" [Break];
    BREAK_OUTSIDE "break: outside a switch or loop" [Break] => StaticErrorS "Wrong use of break";

    WHILE_TRUE "while: true" [WhileDo];
    WHILE_FALSE "while: false" [WhileDo];
    WHILE_GUARD "while: guard not a bool (E1')" [WhileDo] => TypeErrorS "E1':stmSem";
    FOR_START "for: starts" [For];
    FOR_TRUE "for: true" [For];
    FOR_FALSE "for: false" [For];
    FOR_GUARD "for: guard not a bool (E1')" [For] => TypeErrorS "E1':stmSem";
    CONTINUE "continue: ends an iteration" [WhileDo Continue];
    CONTINUE_RELAYED "continue: leaves an inner record" [Continue];
    CONTINUE_OUTSIDE "continue: outside a loop" [Continue]
        => StaticErrorS "Wrong Use of Continue: stmSem";

    SELECT_ARM "select: an arm" [Select];
    SELECT_DEFAULT "select: the default" [Select];
    SELECT_SUBJECT "select: subject not simple (E003)" [Select] => TypeErrorS "E003:stmSem";
    SELECT_TYPE "select: label of another type" [Select] => StaticErrorS "expected{}expression";
    LOCAL_DECLARES "local: declared" [Local];
    LOCAL_ASSIGNS "local: declared again" [Local];
    LOCAL_TYPE "local: declared again, wrong type (E4)" [Local] => TypeErrorI "E4: dclSem";
    SEND "send: with an argument" [Send];
    SEND_NOTHING "send: without an argument" [Send];
    SEND_EMPTY "send: argument not simple (E70)" [Send] => TypeErrorS "E70: stmSem";
}
