package filter

import (
	"math/rand/v2"
	"regexp/syntax"
	"slices"
	"strings"
	"testing"

	"starhash/dissect/internal/decode/field"
)

// It is not parallel, because it counts allocations.
func TestCostlyPatternsAreRefusedBeforeTheyAreCompiled(t *testing.T) {
	matches := func(pattern string) string { return `toy.text matches r"` + pattern + `"` }
	for _, costly := range []string{
		matches(strings.Repeat(".{0,1000}", 800)),
		matches(strings.Repeat("(.?){1000}", 10)),
		matches(`\pL{500}`),
		strings.Repeat(matches("a{1000}")+" || ", 200) + "toy",
	} {
		var err *Error
		allocations := testing.AllocsPerRun(1, func() { _, err = Parse(costly) })
		if err == nil || !strings.Contains(err.Message, "5000 steps") || allocations > 10_000 {
			t.Errorf("%.40s: %v, after %.0f allocations", costly, err, allocations)
		}
	}
	for _, usual := range []string{`^\*1\d{2}(\*\d{4,20}){0,5}#`, ".{0,1000}", strings.Repeat("4915550100001|", 200) + `\pL+`} {
		if _, err := Parse(matches(usual)); err != nil {
			t.Errorf("%.40s: %v", usual, err)
		}
	}
}

func TestAPatternIsNeverLargerThanItWasMeasured(t *testing.T) {
	t.Parallel()
	parts := []string{"a", "bc", ".", "[a-f]", "(", ")", "(?:", "|", "*", "+", "?", "{3}", "{2,7}", "{4,}", "{0,}", "^", `\b`}
	random := rand.New(rand.NewPCG(1, 1))
	for range 50_000 {
		var pattern strings.Builder
		for range 1 + random.IntN(9) {
			pattern.WriteString(parts[random.IntN(len(parts))])
		}
		parsed, err := syntax.Parse(pattern.String(), syntax.Perl)
		if err != nil {
			continue
		}
		const startAndEnd = 2
		program, _ := syntax.Compile(parsed.Simplify())
		if sizeOf(parsed) < len(program.Inst)-startAndEnd {
			t.Fatalf("%s was measured as %d, and is %d", &pattern, sizeOf(parsed), len(program.Inst))
		}
	}
}

func randomItems(random *rand.Rand) (items []field.Item) {
	for range random.IntN(5) {
		items = append(items, field.Item{Def: []*field.Def{port, code}[random.IntN(2)], Number: random.Int64N(3)})
	}
	return items
}

func TestTwoFieldsAreComparedInEveryPair(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(2, 2))
	for operator, accepted := range orders {
		f, _ := Parse("toy.port " + operator + " toy.code")
		for range 300 {
			items := randomItems(random)
			var pairs []bool
			for _, a := range items {
				for _, b := range items {
					if a.Def == port && b.Def == code {
						pairs = append(pairs, accepted[1+min(max(a.Number-b.Number, -1), 1)])
					}
				}
			}
			want := slices.Contains(pairs, true)
			if operator == "!=" || operator == "===" {
				want = want && !slices.Contains(pairs, false)
			}
			if f.Match(items) != want {
				t.Fatalf("%s is not %v for %v", f.Text, want, items)
			}
		}
	}
}

func TestGivenItemsCountAsAnyOthers(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(3, 3))
	for _, text := range []string{
		"toy.port", "toy.port == 1", "toy.port != 1", "all toy.port in {0, 1}", "count(toy.port) == 2",
		"toy.port == toy.code", "toy.port != toy.code", "toy.port === toy.code", "toy.port < toy.code",
	} {
		f, _ := Parse(text)
		for range 300 {
			given, own := randomItems(random), randomItems(random)
			if f.Given(given).Match(own) != f.Match(slices.Concat(own, given)) {
				t.Fatalf("%s differs for %v, given %v", text, own, given)
			}
		}
	}
}
