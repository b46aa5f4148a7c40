//! Small20's rules and faults, by name.

crate::common::operator::operator_rules!();

crate::common::rule::rules! { Small20:
    CONSTANT "constant: declared" [Const];
    CONSTANT_TAKEN "constant: name taken (E3)" [Const] => SystemErrorE "E3 dclSem - {dcl}";
    CONSTANT_TYPE "constant: wrong type (E2)" [Const] => SystemErrorE "E2 dclSem - {dcl}";
    VARIABLE "variable: declared with a value" [Var];
    VARIABLE_UNWRITTEN "variable: declared without a value" [VarN];
    VARIABLE_TAKEN "variable: name taken (E6)" [Var] => SystemErrorE "E6 dclSem - {dcl}";
    VARIABLE_TYPE "variable: wrong type (E4)" [Var] => SystemErrorE "E4 dclSem - {dcl}";
    ARRAY "array: declared" [Array];
    ARRAY_LENGTH "array: length not positive (E8)" [Array] => SystemErrorE "E8 dclSem - {dcl}";
    ARRAY_TAKEN "array: name taken (E9)" [Array] => SystemErrorE "E9 dclSem - {dcl}";

    STORE_FULL "store: full" [] => StoreSizeExceeded "allocate";
    STORE_UNWRITTEN "store: unwritten cell read" [] => UndefinedLoc "getStore";
    NAME_UNBOUND "name: unbound" [] => UnboundIde "getEnv";
    NAME_VARIABLE "name: variable read" [Val];
    NAME_CONSTANT "name: constant read" [Const];
    NAME_ARRAY "name: whole array read" [Array];
    NAME_ARRAY_UNWRITTEN "name: array with an unwritten cell" [Array]
        => SystemErrorE "expSem: Alloc. Problems in {} or in {}";

    PLUS "+: applied" [Plus];
    PLUS_LEFT "+: wrong left operand (E25)" [Plus] => SystemErrorE "E25 expSem - {exp}";
    PLUS_RIGHT "+: wrong right operand (E26)" [Plus] => SystemErrorE "E26 expSem - {exp}";
    MINUS "-: applied" [Minus];
    MINUS_LEFT "-: wrong left operand (E25)" [Minus] => SystemErrorE "E25 expSem - {exp}";
    MINUS_RIGHT "-: wrong right operand (E26)" [Minus] => SystemErrorE "E26 expSem - {exp}";
    LESS "<: applied" [LT];
    LESS_LEFT "<: wrong left operand (E25)" [LT] => SystemErrorE "E25 expSem - {exp}";
    LESS_RIGHT "<: wrong right operand (E26)" [LT] => SystemErrorE "E26 expSem - {exp}";
    GREATER ">: applied" [GT];
    GREATER_LEFT ">: wrong left operand (E25)" [GT] => SystemErrorE "E25 expSem - {exp}";
    GREATER_RIGHT ">: wrong right operand (E26)" [GT] => SystemErrorE "E26 expSem - {exp}";
    EQUAL "==: applied" [Eq];
    EQUAL_LEFT "==: wrong left operand (E25)" [Eq] => SystemErrorE "E25 expSem - {exp}";
    EQUAL_RIGHT "==: wrong right operand (E26)" [Eq] => SystemErrorE "E26 expSem - {exp}";
    OR "or: applied" [Or];
    OR_LEFT "or: wrong left operand (E25)" [Or] => SystemErrorE "E25 expSem - {exp}";
    OR_RIGHT "or: wrong right operand (E26)" [Or] => SystemErrorE "E26 expSem - {exp}";
    NEGATE "negation: applied" [Neg];
    NEGATE_TYPE "negation: not an int (E27)" [Neg] => SystemErrorE "E27 expSem - {exp}";

    READ "element: read" [Arrow1];
    NOT_ARRAY "element: not an array (E28)" [Arrow1] => SystemErrorE "E28 expSem - {exp}";
    INDEX_TYPE "element: index not an int (E30)" [Arrow1] => SystemErrorE "E30 expSem - {exp}";
    INDEX_RANGE "element: index out of range (E29)" [Arrow1] => SystemErrorE "E29 expSem - {exp}";
    LITERAL "array expression: built" [ArrayE];
    LITERAL_NESTED "array expression: element not simple (E37)" [ArrayE]
        => SystemErrorE "E37 expSem: Type {} is not simple";
    LITERAL_MIXED "array expression: mixed types (E38)" [ArrayE]
        => SystemErrorE "E38 expSem: Expression '{exp}' has type {} is required";
    LITERAL_EMPTY "array expression: no elements (E39)" [ArrayE]
        => SystemErrorE "E39 expSem: Array cannot be empty";

    ASSIGN_VARIABLE "assignment: to a variable" [Upd];
    ASSIGN_ELEMENT "assignment: to an element" [Upd Arrow1];
    ASSIGN_ARRAY "assignment: to a whole array" [Upd Array];
    ASSIGN_PLACE "assignment: not a place (E17)" [Upd] => SystemErrorE "E17 expSem - {exp}";
    ASSIGN_TYPE "assignment: wrong type (E19)" [Upd] => SystemErrorE "E19 expSem - {exp}";
    ASSIGN_ELEMENTS "assignment: array of another type (E19.1)" [Upd Array]
        => SystemErrorE "E19.1 expSem - {exp}";
    ASSIGN_LENGTH "assignment: array of another length (E19.2)" [Upd Array]
        => SystemErrorE "E19.2: expSem - {exp}";
    ASSIGN_SCALAR "assignment: not an array (E19.3)" [Upd Array]
        => SystemErrorE "E19.3 expSem - {exp}";

    IF_TRUE "if: true" [IfT];
    IF_FALSE "if: false" [IfT];
    IF_ELSE_TRUE "if-else: true" [IfE];
    IF_ELSE_FALSE "if-else: false" [IfE];
    IF_GUARD "if: guard not a bool (E41)" [IfT] => TypeErrorC "E41: {exp}";
    COND_ARM "cond: a true guard" [Cond];
    COND_LATER "cond: a guard after the true one" [Cond];
    COND_NONE "cond: no true guard" [Cond];
    COND_GUARD "cond: guard not a bool (E31)" [Cond] => TypeErrorC "E31: {exp}";
}
