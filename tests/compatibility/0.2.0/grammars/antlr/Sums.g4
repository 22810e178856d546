grammar Sums;
file: (statement ';')* EOF;
statement: ID '=' expr # Assign
         | expr {count += 1} # Show
         ;
expr: <assoc=right> expr '^' expr | '-' expr | expr ('+' | '-') expr | ID | INT;
ID: [\p{L}]+;
INT: DIGIT+;
fragment DIGIT: [0-9];
NOTE: '/*' .*? '*/' -> channel(HIDDEN);
SPACE: [ \n]+ -> skip;
