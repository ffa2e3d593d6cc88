package filter

import "strings"

// RequiredDigits gives digits that every match must contain in one of the fields that indexed accepts, or "".
// It knows comparisons of a field with digits, joined by "or", "and" and brackets. A search for a number is one such.
func (f *Filter) RequiredDigits(indexed func(name string) bool) string {
	tokens, err := lex([]rune(f.Text))
	if err != nil {
		return ""
	}
	return requiredDigits(tokens[:len(tokens)-1], indexed)
}

func requiredDigits(tokens []token, indexed func(string) bool) (digits string) {
	if alternatives := splitAt(tokens, "||"); len(alternatives) > 1 {
		for i, alternative := range alternatives {
			switch own := requiredDigits(alternative, indexed); {
			case i == 0, strings.Contains(digits, own):
				digits = own
			case !strings.Contains(own, digits):
				return ""
			}
		}
		return digits
	}
	if len(splitAt(tokens, "^^")) > 1 {
		return ""
	}
	if conditions := splitAt(tokens, "&&"); len(conditions) > 1 {
		for _, condition := range conditions {
			if own := requiredDigits(condition, indexed); len(own) > len(digits) {
				digits = own
			}
		}
		return digits
	}
	switch last := len(tokens) - 1; {
	case last > 0 && tokens[0].isSymbol("(") && tokens[last].isSymbol(")"):
		return requiredDigits(tokens[1:last], indexed)
	case last == 2 && tokens[0].kind == wordToken && indexed(tokens[0].text) && (tokens[1].isSymbol("==") || tokens[1].isSymbol("contains")) &&
		strings.Trim(tokens[2].text, "0123456789") == "":
		return tokens[2].text
	}
	return ""
}

func (t token) isSymbol(symbol string) bool { return t.kind == symbolToken && t.text == symbol }

// splitAt divides tokens at an operator, where it stands outside all brackets.
func splitAt(tokens []token, operator string) (parts [][]token) {
	depth, start := 0, 0
	for i, t := range tokens {
		switch {
		case t.isSymbol("("):
			depth++
		case t.isSymbol(")"):
			depth--
		case t.isSymbol(operator) && depth == 0:
			parts, start = append(parts, tokens[start:i]), i+1
		}
	}
	return append(parts, tokens[start:])
}
