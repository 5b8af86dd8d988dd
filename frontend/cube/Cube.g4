// Analytical schemas and cubes. Sparql.g4 imports this, and has the rules that are not defined here.
parser grammar Cube;

tokens { DICE, DOWN, DRILL, EACH, EDGE, FACTS, MEASURE, NODE, OUT, ROLL, SCHEMA, SLICE, UP, VIA }

analysis   : declaration* (schema (cube | DESCRIBE SCHEMA)? | cube) EOF ;

schema     : SCHEMA ('{' view* '}' | Iri) ;
view       : (NODE Variable A iri | EDGE Variable predicate Variable (FROM iri TO iri)?) where ;

cube       : FACTS Variable where? (BY dimension)* measure+ navigation* afterGrouping ;
dimension  : Variable where? ;
measure    : MEASURE FunctionName '(' ( star='*' ')' AS output=Variable
                                      | DISTINCT? input=Variable ')' AS output=Variable each? where
                                      ) ;
each       : EACH Variable+ ;

navigation : SLICE Variable '=' constant
           | DICE choice (',' choice)*
           | DRILL (IN dimension | OUT Variable | DOWN Variable (TO Variable)?)
           | ROLL UP Variable TO Variable VIA path ;
choice     : Variable IN '(' constant (',' constant)* ')' ;
