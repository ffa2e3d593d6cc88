package filter

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"starhash/dissect/internal/decode/field"
)

// value holds either a number, or text or bytes.
type value struct {
	number int64
	text   string
}

// reader gives an item's value, if the item has one under the name that was used.
type reader func(*field.Item) (value, bool)

// source is one declared field as an operand reads it.
type source struct {
	def  *field.Def
	kind field.Kind
	read reader
}

// operand is a field, with any slice, mask or function applied.
type operand struct {
	token
	sources []source
	// counted is set for count(field).
	counted bool
	// masked is set for "field & mask", which without a comparison tests for a non-zero result.
	masked bool
	// given is that of the parser.
	given []field.Item
}

func readerFor(use Use) reader {
	switch use.Kind {
	case field.KindNumber, field.KindSeconds:
		return func(item *field.Item) (value, bool) { return value{number: item.Number}, true }
	case field.KindText:
		return func(item *field.Item) (value, bool) {
			text := use.Value(item)
			return value{text: text}, text != ""
		}
	}
	return func(item *field.Item) (value, bool) { return value{text: string(item.Raw)}, true }
}

// transform keeps only the numeric sources, or only the others, and applies change to their values.
// It tells whether any source is left.
func (o *operand) transform(ofNumbers bool, kind field.Kind, change func(value) (value, bool)) bool {
	o.sources = slices.DeleteFunc(o.sources, func(s source) bool { return isNumeric(s.kind) != ofNumbers })
	for i, s := range o.sources {
		o.sources[i].kind, o.sources[i].read = kind, func(item *field.Item) (value, bool) {
			if v, ok := s.read(item); ok {
				return change(v)
			}
			return value{}, false
		}
	}
	return len(o.sources) > 0
}

func isNumeric(kind field.Kind) bool { return kind == field.KindNumber || kind == field.KindSeconds }

var functions = map[string]struct {
	kind  field.Kind
	apply func(value) (value, bool)
}{
	"len":   {field.KindNumber, func(v value) (value, bool) { return value{number: int64(len(v.text))}, true }},
	"lower": {field.KindText, func(v value) (value, bool) { return value{text: strings.ToLower(v.text)}, true }},
	"upper": {field.KindText, func(v value) (value, bool) { return value{text: strings.ToUpper(v.text)}, true }},
}

func (p *parser) operand() (*operand, *Error) {
	name := p.take()
	if name.kind != wordToken {
		return nil, name.fail("expected a field, but found %v", name)
	}
	function, isFunction := functions[name.text]
	if (isFunction || name.text == "count") && p.accept("(") {
		o, err := p.field(p.take())
		if err != nil {
			return nil, err
		}
		if o.counted = !isFunction; isFunction && !o.transform(false, function.kind, function.apply) {
			return nil, o.fail("%s takes text or bytes, and %s is a number", name.text, o.text)
		}
		return o, p.expect(")")
	}
	o, err := p.field(name)
	if err == nil && p.accept("[") {
		err = p.slice(o)
	}
	if err == nil && p.accept("&") {
		err = p.mask(o)
	}
	return o, err
}

func (p *parser) field(name token) (*operand, *Error) {
	found := Lookup(name.text)
	if name.kind != wordToken {
		return nil, name.fail("expected a field, but found %v", name)
	}
	if found == nil {
		err := Unknown(name.text)
		err.Position = name.start
		return nil, err
	}
	o := &operand{token: name, given: p.given}
	for _, use := range found {
		p.defs[use.Def] = true
		o.sources = append(o.sources, source{use.Def, use.Kind, readerFor(use)})
	}
	return o, nil
}

var sliceForm = regexp.MustCompile(`^(-?\d{1,6})?(?:([:-])(\d{1,6})?)?$`)

// slice reads [offset], [offset:length] or [first-last].
func (p *parser) slice(o *operand) *Error {
	t := p.take()
	parts := sliceForm.FindStringSubmatch(t.text)
	if t.kind != wordToken || parts == nil {
		return t.fail("expected a slice such as [0], [0:2] or [1-3]")
	}
	offset, _ := strconv.Atoi(parts[1])
	extent, _ := strconv.Atoi(parts[3])
	sliced := o.transform(false, field.KindBytes, func(v value) (value, bool) {
		from := offset
		if from < 0 {
			from += len(v.text)
		}
		to := from + extent
		switch {
		case parts[2] == "":
			to = from + 1
		case parts[3] == "":
			to = len(v.text)
		case parts[2] == "-":
			to = extent + 1
		}
		if from < 0 || to <= from || to > len(v.text) {
			return value{}, false
		}
		return value{text: v.text[from:to]}, true
	})
	if !sliced {
		return o.fail("%s is a number, which cannot be sliced", o.text)
	}
	return p.expect("]")
}

func (p *parser) mask(o *operand) *Error {
	t := p.take()
	bits, err := strconv.ParseInt(t.text, 0, 64)
	if err != nil {
		return t.fail("expected a number as the mask, but found %v", t)
	}
	if !slices.ContainsFunc(o.sources, func(s source) bool { return isNumeric(s.kind) }) {
		o.transform(false, field.KindNumber, func(v value) (value, bool) {
			if len(v.text) != 1 {
				return value{}, false
			}
			return value{number: int64(v.text[0])}, true
		})
	}
	o.masked = o.transform(true, field.KindNumber, func(v value) (value, bool) { return value{number: v.number & bits}, true })
	return nil
}

// check is a test of one value.
type check func(value) bool

// quantify builds a test that any occurrence of the operand passes its check, or that every one does.
// checks has an entry for each source, and sources with a nil entry are ignored.
func (o *operand) quantify(checks []check, every bool) test {
	type probe struct {
		read  reader
		check check
	}
	// idBits has a bit for the ID of each wanted field, modulo 64, so that most items skip the map lookup.
	probes, idBits := map[*field.Def][]probe{}, uint64(0)
	for i, s := range o.sources {
		if checks[i] != nil {
			probes[s.def] = append(probes[s.def], probe{s.read, checks[i]})
			idBits |= 1 << (s.def.ID & 63)
		}
	}
	// One occurrence decides the test if it passes, or with every, if it fails.
	search := func(items []field.Item) (found, decided bool) {
		for i := range items {
			if idBits>>(items[i].Def.ID&63)&1 == 0 {
				continue
			}
			for _, p := range probes[items[i].Def] {
				v, ok := p.read(&items[i])
				if ok && p.check(v) != every {
					return true, true
				}
				found = found || ok
			}
		}
		return found, false
	}
	foundInGiven, decidedByGiven := search(o.given)
	return func(items []field.Item) bool {
		found, decided := search(items)
		if decided || decidedByGiven {
			return !every
		}
		return every && (found || foundInGiven)
	}
}

// values gives the value of each occurrence of the operand.
func (o *operand) values(items []field.Item) (all []value) {
	for i := range items {
		for _, s := range o.sources {
			if s.def != items[i].Def {
				continue
			}
			if v, ok := s.read(&items[i]); ok {
				all = append(all, v)
			}
		}
	}
	return all
}
