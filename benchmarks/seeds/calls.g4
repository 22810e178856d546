grammar Calls;
options { caseInsensitive = true; }
unit: (s+=statement ';')* EOF;
statement: ID ID ('=' e)? # Declare | e # Evaluate | '{' ~'}'*? '}' # Raw;
e: <assoc=right> e '^' e | '-' e | e ('*' | '/') e | e '(' e? ')' | ID | NUMBER;
ID: [\p{Ll}_] [a-z0-9]*;
NUMBER: DIGIT+ ('.' DIGIT+)?;
fragment DIGIT: '0'..'9';
NOTE: '/*' (NOTE | .)*? '*/' -> channel(HIDDEN);
SPACE: [ \n]+ -> skip;
