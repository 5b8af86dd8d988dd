// SPARQL rules. Sparql.g4 imports this, and has the rules that are not defined here.
parser grammar Rules;

tokens {
  GROUND, IMPORTS, RULE, SET,
  Assign  // `:=`, which the lexer takes for a prefix and a sign.
}

ruleSet     : ruleSetItem* EOF ;
ruleSetItem : declaration | IMPORTS iri | DATA triplesTemplate | inference ;
inference   : RULE iri? triplesTemplate WHERE ground? ruleBody ;
ground      : GROUND | DATA ;

// The builder sees to it that NOT and GROUP hold only what they may.
ruleBody    : '{' triplesBlock? (ruleStep '.'? triplesBlock?)* '}' ;
ruleStep    : FILTER constraint
            | SET '(' Variable Assign expression ')'
            | NOT ground? ruleBody
            | GROUP (BY Variable+)? ruleBody '[' (reduction (',' reduction)*)? ']' ;
reduction   : Variable Assign FunctionName arguments ;
