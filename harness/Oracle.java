// Parses texts with ANTLR's own interpreter. `oracle.py` speaks to it, a line at a time:
//
//   load <tab> path...              ->  ok | refused <why>
//   parse <tab> rule <tab> base64   ->  tree <JSON> | refused <why>
//
// A tree is flat: [kind] opens a node, null closes it, and [type, text] is a token.

import java.io.*;
import java.nio.charset.StandardCharsets;
import java.nio.file.*;
import java.util.*;
import org.antlr.v4.Tool;
import org.antlr.v4.analysis.LeftRecursiveRuleAltInfo;
import org.antlr.v4.codegen.CodeGenerator;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.atn.*;
import org.antlr.v4.runtime.tree.*;
import org.antlr.v4.tool.*;

public class Oracle {
    static final long PATIENCE = 60_000; // milliseconds for one text
    static final int MOST_EMPTY_TOKENS = 1_000;

    static Path scratch;
    static Grammar grammar;
    static BoundedLexer lexer;
    static GrammarParserInterpreter parser;

    static final BaseErrorListener REFUSE = new BaseErrorListener() {
        @Override
        public void syntaxError(
                Recognizer<?, ?> from, Object token, int line, int column, String message,
                RecognitionException cause) {
            throw new IllegalArgumentException(line + ":" + (column + 1) + ": " + message);
        }
    };

    /** With a rule that takes no text, ANTLR's own lexer would go on for ever. */
    static class BoundedLexer extends LexerInterpreter {
        int matchesLeft;

        BoundedLexer(LexerInterpreter like) {
            super(like.getGrammarFileName(), like.getVocabulary(), List.of(like.getRuleNames()),
                    Arrays.asList(like.getChannelNames()), List.of(like.getModeNames()), like.getATN(), null);
            setInterpreter(new LexerATNSimulator(this, getATN(), _decisionToDFA, _sharedContextCache) {
                @Override
                public int match(CharStream input, int mode) {
                    if (--matchesLeft < 0) throw new IllegalArgumentException("endless tokens");
                    return super.match(input, mode);
                }
            });
        }
    }

    /** Generated parsers take EOF as a member of a set; the interpreter alone does not. */
    static class SetParser extends GrammarParserInterpreter {
        SetParser(Grammar grammar, ATN atn) {
            super(grammar, atn, null);
        }

        @Override
        public Token matchWildcard() {
            Transition step = getATN().states.get(getState()).transition(0);
            boolean takesEnd = step.getSerializationType() == Transition.SET
                    && step.label().contains(Token.EOF);
            return takesEnd && _input.LA(1) == Token.EOF ? consume() : super.matchWildcard();
        }
    }

    public static void main(String[] arguments) throws Exception {
        scratch = Path.of(arguments[0]);
        Thread roomy = new Thread(null, Oracle::serve, "oracle", 1L << 24);
        roomy.start();
        roomy.join();
    }

    static void serve() {
        var in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        var out = new PrintStream(System.out, false, StandardCharsets.UTF_8);
        in.lines().forEach(line -> {
            String[] words = line.split("\t", -1);
            try {
                out.println(words[0].equals("load") ? load(words) : parse(words[1], words[2]));
            } catch (Exception | StackOverflowError | OutOfMemoryError fault) {
                out.println("refused " + quoted(fault.getMessage() == null ? fault.toString() : fault.getMessage()));
            }
            out.flush();
        });
    }

    /** The files come in order: a lexer grammar, if there is one, and then the parser's. */
    static String load(String[] words) throws IOException {
        String output = Files.createTempDirectory(scratch, "tokens").toString();
        Grammar scanning = null;
        for (String path : Arrays.copyOfRange(words, 1, words.length)) {
            String folder = Path.of(path).getParent().toString();
            Tool tool = new Tool(new String[] {
                "-o", output, "-Xexact-output-dir", "-lib", folder, "-encoding", "UTF-8"});
            List<String> errors = new ArrayList<>();
            tool.addListener(new ANTLRToolListener() {
                public void info(String message) {}
                public void warning(ANTLRMessage message) {}
                public void error(ANTLRMessage message) {
                    errors.add(message.getMessageTemplate(false).render());
                }
            });
            try {
                var tree = tool.parseGrammar(path);
                grammar = tool.createGrammar(tree);
                grammar.fileName = path;
                tool.process(grammar, false);
            } catch (RuntimeException fault) {
                errors.add(fault.toString());
            }
            if (!errors.isEmpty()) throw new IllegalArgumentException(errors.get(0));
            if (grammar.isLexer()) {
                scanning = grammar;
                CodeGenerator.create(grammar).writeVocabFile();
            }
        }
        lexer = new BoundedLexer((scanning == null ? grammar : scanning).createLexerInterpreter(null));
        parser = new SetParser(grammar, grammar.createGrammarParserInterpreter(null).getATN());
        for (Recognizer<?, ?> each : List.of(lexer, parser)) {
            each.removeErrorListeners();
            each.addErrorListener(REFUSE);
        }
        return "ok";
    }

    static String parse(String rule, String encoded) {
        String text = new String(Base64.getDecoder().decode(encoded), StandardCharsets.UTF_8);
        lexer.setInputStream(CharStreams.fromString(text));
        lexer.matchesLeft = 4 * text.length() + MOST_EMPTY_TOKENS;
        List<Token> all = new ArrayList<>();
        do all.add(lexer.nextToken());
        while (all.get(all.size() - 1).getType() != Token.EOF);
        long deadline = System.currentTimeMillis() + PATIENCE;
        var tokens = new CommonTokenStream(new ListTokenSource(all)) {
            @Override
            public void consume() {
                if (System.currentTimeMillis() > deadline) throw new IllegalStateException("too slow");
                super.consume();
            }
        };
        parser.setTokenStream(tokens);
        ParseTree tree = parser.parse(grammar.getRule(rule).index);
        if (tokens.LA(1) != Token.EOF) throw new IllegalArgumentException("stops early");
        Token end = all.get(all.size() - 1); // after `more`, it takes all that was gathered
        if (end.getStopIndex() >= end.getStartIndex()) {
            throw new IllegalArgumentException("drops an unfinished token");
        }
        StringJoiner items = new StringJoiner(",", "tree [", "]");
        flatten(tree, items);
        return items.toString();
    }

    static void flatten(ParseTree tree, StringJoiner items) {
        if (tree instanceof TerminalNode leaf) {
            Token token = leaf.getSymbol();
            if (token.getType() == Token.EOF) return;
            String name = grammar.getVocabulary().getSymbolicName(token.getType());
            String text = token.getStopIndex() < token.getStartIndex() ? "" : token.getText();
            items.add("[" + quoted(name == null ? "" : name) + "," + quoted(text) + "]");
            return;
        }
        items.add("[" + quoted(kind((ParserRuleContext) tree)) + "]");
        for (int i = 0; i < tree.getChildCount(); i++) flatten(tree.getChild(i), items);
        items.add("null");
    }

    /** The interpreter numbers a node's alternative only where it had a choice. */
    static String kind(ParserRuleContext node) {
        Rule rule = grammar.getRule(node.getRuleIndex());
        if (!rule.hasAltSpecificContexts()) return rule.name;
        if (!(rule instanceof LeftRecursiveRule recursive)) {
            return rule.alt[Math.max(node.getAltNumber(), 1)].ast.altLabel.getText();
        }
        boolean isOperation = node.getChildCount() > 0
                && node.getChild(0) instanceof ParserRuleContext first
                && first.getRuleIndex() == node.getRuleIndex();
        Collection<LeftRecursiveRuleAltInfo> candidates =
                isOperation ? recursive.recOpAlts.values() : recursive.recPrimaryAlts;
        for (LeftRecursiveRuleAltInfo each : candidates) {
            if (candidates.size() == 1 || each.altNum == node.getAltNumber()) return each.altLabel;
        }
        throw new IllegalStateException("no alternative of " + rule.name);
    }

    static String quoted(String text) {
        StringBuilder out = new StringBuilder("\"");
        for (char c : text.toCharArray()) {
            if (c < ' ' || c > '~' || c == '"' || c == '\\') {
                out.append("\\u").append(Integer.toHexString(0x10000 | c), 1, 5);
            } else {
                out.append(c);
            }
        }
        return out.append('"').toString();
    }
}
