// SPARQL 1.2 Query and Update, with WITH RECURSIVE, counted paths and named subqueries.
//
// Nearly every decision takes one token, which keeps a cold parse quick. To that end some rules
// accept more than the standard does, and the builders refuse the rest with a specific message.
grammar Sparql;

// The languages that are built around SPARQL's patterns have start rules of their own.
import Sparqal, Cube, Rules;

// parse.cpp gives these types to lexemes.
tokens {
  A, ADD, ALL, AS, ASC, ASK, BASE, BIND, BY, CLEAR, CONSTRUCT, COPY, CREATE, DATA, DEFAULT, DELETE,
  DESC, DESCRIBE, DISTINCT, DROP, EXISTS, FALSE, FILTER, FROM, GRAPH, GROUP, HAVING, IN, INSERT,
  INTO, LIMIT, LOAD, MAXRECURSION, MINUS, MOVE, NAMED, NOT, OFFSET, OPTIONAL, ORDER, PREFIX,
  RECURSIVE, REDUCED, SELECT, SEPARATOR, SERVICE, SILENT, TO, TRUE, UNDEF, UNION, USING, VALUES,
  VERSION, WHERE, WITH,
  // These are not spelt as keywords, so that messages do not offer them.
  NamingWith, Include, Lateral, Unnest, Guest,
  GuestText,     // A query in RDFPath or TriAL-QL, with its braces.
  FunctionName,  // Any other word before `(`.
  Template,      // The URL of a JSON API. See api_syntax.h, also for the next.
  Navigations,
  NotConstruct   // All that is in the braces of a clause, if it is not one CONSTRUCT query.
}

request     : declaration* (clause* (query | update))? EOF ;

declaration : BASE Iri | PREFIX Prefix Iri | VERSION String ;

// Queries

query          : selectQuery | constructQuery | describeQuery | askQuery ;
clause         : WITH RECURSIVE (iri | BareIri) AS '{' (constructQuery | NotConstruct) '}' roundLimit? ;
roundLimit     : MAXRECURSION (number | String | Variable | Word)? ;

selectQuery    : projection from* namedQuery* where modifiers ;
subquery       : projection where modifiers ;
constructQuery : CONSTRUCT ( result=triplesTemplate from* namedQuery* where (UNION group)*
                           | from* WHERE pattern=triplesTemplate
                           ) modifiers ;
describeQuery  : DESCRIBE (star='*' | variableOrIri+) from* (namedQuery* where)? modifiers ;
askQuery       : ASK from* namedQuery* where modifiers ;
namedQuery     : NamingWith '{' subquery '}' AS QueryName ;

projection     : SELECT (DISTINCT | REDUCED)? (star='*' | selected+) ;
selected       : Variable | '(' expression AS Variable ')' ;
from           : FROM NAMED? iri ;
where          : WHERE? group ;

modifiers      : (GROUP BY groupKey+)? afterGrouping values? ;
afterGrouping  : (HAVING constraint+)? ordering? (limit offset? | offset limit?)? ;
groupKey       : Variable | call | '(' expression (AS Variable)? ')' ;
ordering       : ORDER BY sortKey+ ;
sortKey        : Variable | constraint | (ASC | DESC) '(' expression ')' ;
limit          : LIMIT (Integer | Variable) ;
offset         : OFFSET (Integer | Variable) ;

// Updates

update        : operation nextOperation* ;
nextOperation : ';' declaration* (clause* operation)? ;
operation     : LOAD SILENT? iri (INTO GRAPH iri)?
              | (CLEAR | DROP) SILENT? (GRAPH iri | DEFAULT | NAMED | ALL)
              | CREATE SILENT? GRAPH iri
              | (ADD | MOVE | COPY) SILENT? graphOrDefault TO graphOrDefault
              | INSERT DATA quads
              | DELETE (DATA | WHERE) quads
              | modify ;
modify        : (WITH iri)? (DELETE deleted=quads (INSERT inserted=quads)? | INSERT inserted=quads)
                usingClause* WHERE group ;
usingClause   : USING NAMED? iri ;
graphOrDefault : DEFAULT | GRAPH? iri ;
quads         : '{' triplesBlock? (graphQuads '.'? triplesBlock?)* '}' ;
graphQuads    : GRAPH variableOrIri triplesTemplate ;

// Graph patterns

group      : '{' (subquery | triplesBlock? (element '.'? triplesBlock?)*) '}' ;
element    : group (UNION group)*
           | OPTIONAL group
           | MINUS group
           | GRAPH variableOrIri group
           | SERVICE SILENT? (variableOrIri group | apiCall)
           | FILTER constraint
           | BIND '(' expression AS Variable ')'
           | values
           | Include QueryName
           | Lateral group
           | Guest GuestText
           | Unnest '(' Variable AS Variable Variable ')'
           | tableRead ;

apiCall    : Template '{' Navigations AS '(' Variable (','? Variable)* ')' '}' ;

values     : VALUES (Variable '{' cell* '}' | '(' Variable* ')' '{' row* '}') ;
row        : '(' cell* ')' ;
cell       : constant | tripleTerm | UNDEF | Variable ;

triplesTemplate : '{' triplesBlock? '}' ;
triplesBlock    : triples (Dot triples?)* ;
triples    : term properties | compound properties? ;
properties : property (';' property?)* ;
property   : verb annotated (',' annotated)* ;
verb       : Variable | path ;
object     : term | compound ;
compound   : collection='(' object* ')' | '[' properties? ']' | reified ;

annotated  : object annotation* ;
annotation : reifier | '{|' properties '|}' ;
reifier    : '~' (variableOrIri | BlankLabel | '[' ']')? ;
reified    : '<<' object verb object reifier? '>>' ;
tripleTerm : '<<(' object verb object ')>>' ;

// Property paths

path         : pathSequence ('|' pathSequence)* ;
pathSequence : pathStep ('/' pathStep)* ;
pathStep     : inverse='^'? pathPrimary repetition? ;
pathPrimary  : predicate | '(' path ')' | Bang (excluded | '(' (excluded ('|' excluded)*)? ')') ;
excluded     : inverse='^'? predicate ;
predicate    : iri | A ;
repetition   : '?' | '*' | '+' | '{' (least=Integer (comma=',' most=Integer?)? | comma=',' most=Integer) '}' ;

// Expressions

constraint  : '(' expression ')' | call ;
expression  : conjunction ('||' conjunction)* ;
conjunction : comparison ('&&' comparison)* ;
comparison  : sum (comparator sum | membership)? ;
comparator  : '=' | '!=' | '<' | '<=' | '>' | '>=' ;
membership  : NOT? IN '(' (expression (',' expression)*)? ')' ;
sum         : product addend* ;
// In `?x -1` the sign belongs to the number's token.
addend      : sign=('+' | '-') product | SignedNumber factor* ;
product     : operand factor* ;
factor      : ('*' | '/') operand ;
operand     : Bang* sign=('+' | '-')? primary ;
primary     : '(' expression ')' | builtIn | iri arguments? | literal | Variable | tripleTerm ;
call        : builtIn | iri arguments ;
builtIn     : FunctionName arguments | NOT? EXISTS group ;
arguments   : '(' DISTINCT? (star='*' | expression (',' expression)*)? ordering?
              (';' SEPARATOR '=' String)? ')' ;

// Terms

term          : Variable | BlankLabel | constant | tripleTerm ;
variableOrIri : Variable | iri ;
constant      : iri | literal ;
literal       : String (LanguageTag | '^^' iri)? | number | TRUE | FALSE ;
number        : Integer | Fraction | SignedNumber ;
iri           : Iri | Prefix | PrefixedName ;

// Tokens. The lexer reads bytes, and takes all those beyond ASCII for letters.

Dot          : '.' ;
Bang         : '!' ;
Less         : '<' ;
Iri          : '<' (~[<>"{}|^`\\\u0000-\u0020] | '\\' [uU])* '>' ;
BareIri      : [A-Za-z] [A-Za-z0-9+.-]* '://' ~[ \t\r\n{]* ;
Prefix       : PrefixName? ':' ;
PrefixedName : PrefixName? ':' (Letter | [_0-9:] | LocalEscape) ((LocalPart | '.')* LocalPart)? ;
BlankLabel   : '_:' (Letter | [_0-9]) NameTail? ;
Variable     : [?$] (Letter | [_0-9])+ ;
QueryName    : '%' (Letter | [_0-9])+ ;
Word         : (Letter | '_') (Letter | [_0-9])* ;
LanguageTag  : '@' [A-Za-z]+ ('-' [A-Za-z0-9]+)* ('--' [A-Za-z]+)? ;
Integer      : [0-9]+ ;
Fraction     : [0-9]* '.' [0-9]+ Exponent? | [0-9]+ '.'? Exponent ;
SignedNumber : [+-] (Integer | Fraction) ;
String       : '"' (~["\\\r\n] | '\\' .)* '"'
             | '\'' (~['\\\r\n] | '\\' .)* '\''
             | '"""' (('"' '"'?)? (~["\\] | '\\' .))* '"""'
             | '\'\'\'' (('\'' '\''?)? (~['\\] | '\\' .))* '\'\'\'' ;
Space        : ([ \t\r\n]+ | '#' ~[\r\n]*) -> skip ;
Stray        : . ;

fragment Letter      : [A-Za-z\u0080-\u00FF] | '\\' [uU] ;
fragment NameTail    : (Letter | [_0-9.-])* (Letter | [_0-9-]) ;
fragment PrefixName  : Letter NameTail? ;
fragment LocalPart   : Letter | [_0-9:-] | LocalEscape ;
fragment LocalEscape : '%' [0-9A-Fa-f] [0-9A-Fa-f] | '\\' [_~.!$&'()*+,;=/?#@%-] ;
fragment Exponent    : [eE] [+-]? [0-9]+ ;
