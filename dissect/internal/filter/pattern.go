package filter

import (
	"regexp"
	"regexp/syntax"
	"strings"
)

// maxPatternSize bounds the steps that all the patterns of a filter compile to.
// Their memory grows with that, and so does the time that they take over each character.
const maxPatternSize = 5000

// pattern compiles the literal of "matches". It measures it first, because a short text can compile to gigabytes.
func (p *parser) pattern(literal token) (*regexp.Regexp, *Error) {
	text := "(?i)" + literal.text
	parsed, err := syntax.Parse(text, syntax.Perl)
	if err != nil {
		return nil, badPattern(literal, err)
	}
	p.patternSize += sizeOf(parsed)
	if p.patternSize > maxPatternSize {
		const text = "the filter's regular expressions compile to more than %d steps, which is the limit; " +
			"a repetition such as {100} counts that many times, so write * or + instead"
		return nil, literal.fail(text, maxPatternSize)
	}
	compiled, err := regexp.Compile(text)
	if err != nil {
		return nil, badPattern(literal, err)
	}
	return compiled, nil
}

func badPattern(literal token, err error) *Error {
	reworded := strings.NewReplacer("error parsing regexp", "bad regular expression", "(?i)", "")
	return literal.fail("%s", reworded.Replace(err.Error()))
}

// sizeOf gives at least the steps that an expression compiles to. The parser's own limits keep it from overflowing.
func sizeOf(re *syntax.Regexp) int {
	// A class such as \pL holds hundreds of ranges, and takes the memory of a step for every few.
	const endsInAStep = 16
	size := 0
	for _, sub := range re.Sub {
		size += sizeOf(sub)
	}
	switch re.Op {
	case syntax.OpLiteral:
		return len(re.Rune)
	case syntax.OpCharClass:
		return 1 + len(re.Rune)/endsInAStep
	case syntax.OpConcat:
		return size
	case syntax.OpAlternate:
		return size + len(re.Sub)
	case syntax.OpCapture, syntax.OpStar:
		return size + 2
	case syntax.OpRepeat:
		if re.Max < 0 {
			return max(re.Min, 1)*size + 2
		}
		return max(re.Max*size+re.Max-re.Min, 1)
	}
	return size + 1
}
