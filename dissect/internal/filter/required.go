package filter

import "slices"

// Required returns the literal that a field must equal for the filter to pass, or "" if there is none.
// It looks only into filters that join their tests with "and".
func (f *Filter) Required(name string) string {
	tokens, _ := lex([]rune(f.Text)) // it has compiled before
	isSymbol := func(t token, symbols ...string) bool {
		return t.kind == symbolToken && slices.Contains(symbols, t.text)
	}
	if slices.ContainsFunc(tokens, func(t token) bool { return isSymbol(t, "||", "^^", "!") }) {
		return ""
	}
	for i := 0; i+2 < len(tokens); i++ {
		beginsTest := i == 0 || isSymbol(tokens[i-1], "&&", "(")
		if !beginsTest || tokens[i].kind != wordToken || tokens[i].text != name || !isSymbol(tokens[i+1], "==") {
			continue
		}
		if value := tokens[i+2]; value.kind == stringToken || Lookup(value.text) == nil {
			return value.text
		}
	}
	return ""
}
