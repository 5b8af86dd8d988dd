// SPARQAL procedures. Sparql.g4 imports this, and has the rules that are not defined here.
parser grammar Sparqal;

// scan.cpp gives these types to lexemes.
tokens {
  DO, FIXPOINT, LET, RETURN, TIMES, UNTIL, WHILE,
  QValues,  // Not spelt as a keyword, so that messages about plain SPARQL do not offer it.
  TableName,
  Arrow
}

procedure   : declaration* statements? EOF ;
statements  : (statement ';'?)+ ;
// The builder sees to it that RETURN stands last, and only there.
statement   : LET (assignment | GRAPH iri '=' graphValue) | iri Arrow graphValue | loop | outcome ;

assignment  : TableName '=' '(' clause* selectQuery ')' ;
graphValue  : '(' clause* constructQuery ')' ;
loop        : DO '(' statements ')' (UNTIL | WHILE) '(' condition ')' ;
condition   : TIMES Integer
            | FIXPOINT ('(' watched ')' | watched)
            | negated='!'? (question | '(' question ')') ;
watched     : TableName | iri ;
question    : clause* askQuery ;
outcome     : RETURN ('(' TableName ')' | TableName) ;

tableRead   : QValues '(' TableName ')' ;
