// Prints a line for each name that ANTLR takes in \p{...}: the name, and then the first
// and last code point of each range.

import java.util.*;
import org.antlr.v4.runtime.misc.*;
import org.antlr.v4.unicode.UnicodeData;

public class Properties {
    public static void main(String[] arguments) throws Exception {
        var names = new TreeSet<String>();
        for (String table : List.of("propertyAliases", "propertyCodePointRanges")) {
            var field = UnicodeData.class.getDeclaredField(table);
            field.setAccessible(true);
            for (Object name : ((Map<?, ?>) field.get(null)).keySet()) names.add((String) name);
        }
        StringBuilder out = new StringBuilder();
        for (String name : names) {
            IntervalSet characters = UnicodeData.getPropertyCodePoints(name);
            if (characters == null || characters.isNil()) continue;
            out.append(name);
            for (Interval range : characters.getIntervals()) {
                out.append(' ').append(range.a).append(' ').append(range.b);
            }
            out.append('\n');
        }
        System.out.print(out);
    }
}
