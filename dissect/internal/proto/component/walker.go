package component

import (
	"math/bits"
	"strconv"

	"starhash/dissect/internal/asn1/ber"
	"starhash/dissect/internal/asn1/schema"
	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/rule"
)

// walker reads one parameter. The tables have no cycles, so they bound its depth.
type walker struct {
	*parameterReader
	// blame adds up how badly the parameter fits the syntax.
	blame int
}

func (w *walker) unknown(e *ber.Element) {
	w.blame += blameUnknown
	e.Unknown()
}

func (w *walker) mistyped(def *field.Def, at []byte, format string, args ...any) {
	w.blame += blameMistyped
	w.tree.Fault(rule.MistypedParameter, definedIn(def), def, at, format, args...)
}

func (w *walker) value(f *schema.Field, e *ber.Element) {
	switch kind := f.Type.Kind; {
	case kind == schema.Octets && !e.Constructed:
		w.octets(f, e, e.Content())
	case kind > schema.Choice:
		w.primitive(f, e)
	default:
		w.constructed(f, e)
	}
}

func (w *walker) constructed(f *schema.Field, e *ber.Element) {
	t := f.Type
	if !f.Open && !e.Constructed {
		w.mistyped(f.Def, e.Whole(), "Expected %s to be constructed, but it is primitive.", f.Def.Label)
		w.unknown(e)
		return
	}
	if f.Fact != schema.NoFact && w.phrased {
		w.noteService(f.Fact, nil, 0)
	}
	e.Open(f.Def)
	switch {
	case t.Kind == schema.Sequence:
		w.sequence(f, e)
	case f.Open:
		w.value(t.Alternative(e.Tag), e)
	default:
		w.elements(f, e)
	}
	w.tree.Close()
}

func (w *walker) sequence(f *schema.Field, e *ber.Element) {
	fields := f.Type.Fields
	var inner ber.Element
	var seen uint64
	next := 0
	for inner.Enter(e); inner.Next(); {
		found := next
		if next >= len(fields) || fields[next].Open || fields[next].Tag != inner.Tag {
			found = f.Type.Member(inner.Tag, next)
		}
		if found < 0 || seen>>(found&63)&1 != 0 {
			if found = misplaced(f.Type, inner.Tag, seen); found < 0 {
				w.unknown(&inner)
				continue
			}
			w.blame += blameUnknown
		}
		seen, next = seen|1<<(found&63), found+1
		w.value(&fields[found], &inner)
	}
	if missing := f.Type.Required &^ seen; missing != 0 && w.component.Kind != model.PartialResult && !cutShort(w.tree) {
		w.mistyped(f.Def, e.Whole(), "Expected %s in %s, but it is missing or has the wrong tag.",
			fields[bits.TrailingZeros64(missing)].Def.Label, f.Def.Label)
	}
}

// misplaced finds a member that comes out of order, which is still read; or gives -1.
func misplaced(t *schema.Type, tag ber.Tag, seen uint64) int {
	found := t.Member(tag, 0)
	for found >= 0 && seen>>found&1 != 0 {
		found = t.Member(tag, found+1)
	}
	return found
}

// cutShort tells whether damage was just reported, which explains what is missing.
func cutShort(tree *field.Tree) bool {
	faults := tree.UnitFaults()
	return len(faults) > 0 && faults[len(faults)-1].IsMalformed()
}

// elements reads a list, or the alternative inside a tagged choice.
func (w *walker) elements(f *schema.Field, e *ber.Element) {
	var inner ber.Element
	count := 0
	for inner.Enter(e); inner.Next(); count++ {
		if member := f.Type.Alternative(inner.Tag); member != nil {
			w.value(member, &inner)
		} else {
			w.unknown(&inner)
		}
	}
	if f.Type.Kind == schema.List {
		w.limit(f, e, int64(count), " elements")
	} else if count == 0 {
		w.mistyped(f.Def, e.Whole(), "Expected an alternative in %s, but it is empty.", f.Def.Label)
	}
}

func (w *walker) limit(f *schema.Field, e *ber.Element, n int64, unit string) {
	if n < f.Type.Limit.Min || n > f.Type.Limit.Max {
		w.outOfRange(f, e, n, unit)
	}
}

func (w *walker) outOfRange(f *schema.Field, e *ber.Element, n int64, unit string) {
	if cutShort(w.tree) {
		return
	}
	limit := f.Type.Limit
	w.blame += blameRange
	expected := strconv.FormatInt(limit.Min, 10)
	if limit.Max != limit.Min {
		expected += " to " + strconv.FormatInt(limit.Max, 10)
	}
	w.tree.Fault(rule.ValueOutOfRange, definedIn(f.Def), f.Def, e.Whole(), "Expected %s to be %s%s, but it is %d.", f.Def.Label, expected, unit, n)
}

// octets reads a string of them, as most values are.
func (w *walker) octets(f *schema.Field, e *ber.Element, content []byte) {
	w.limit(f, e, int64(len(content)), " octets")
	first := int64(0)
	if len(content) > 0 {
		first = int64(content[0])
	}
	w.accept(f, e, content, first)
}

func (w *walker) primitive(f *schema.Field, e *ber.Element) {
	t, content, segmented := f.Type, e.Content(), isSegmented(f, e)
	if segmented {
		content = appendSegments([]byte{}, e, t.Kind, 0)
	}
	number, wellFormed := int64(0), !e.Constructed || segmented || t.Kind == schema.Any
	switch t.Kind {
	case schema.Integer, schema.Enumerated:
		var ok bool
		if number, ok = ber.Int(content); ok && wellFormed {
			w.limit(f, e, number, "")
		}
		wellFormed = wellFormed && ok
	case schema.Boolean:
		if wellFormed = wellFormed && len(content) == 1; wellFormed && content[0] != 0 {
			number = 1
		}
	case schema.Null:
		wellFormed = len(content) == 0
	case schema.BitString:
		// X.680 22.7: trailing zeros of named bits may be left out or added.
		if wellFormed = len(content) > 0 && content[0] < 8; wellFormed && t.Names == nil {
			w.limit(f, e, int64(8*(len(content)-1)-int(content[0])), " bits")
		}
	case schema.Octets:
		w.octets(f, e, content)
		return
	}
	if !wellFormed {
		w.mistyped(f.Def, e.Whole(), "Expected %s to be a valid %s.", f.Def.Label, t.Name)
		w.unknown(e)
		return
	}
	w.accept(f, e, content, number)
}

// isSegmented tells that e is a string in the constructed form.
func isSegmented(f *schema.Field, e *ber.Element) bool {
	return e.Constructed && (f.Type.Kind == schema.Octets || f.Type.Kind == schema.BitString)
}

// accept takes in a value that is well formed.
func (w *walker) accept(f *schema.Field, e *ber.Element, content []byte, number int64) {
	if f.Fact != schema.NoFact {
		number = w.note(f, e, content, number)
	}
	if w.tree.On() && (w.tree.Wants(f.Def) || f.Type.Bits != nil || e.Constructed) {
		w.show(f, e, content, number)
	}
}

func (w *walker) show(f *schema.Field, e *ber.Element, content []byte, number int64) {
	w.tree.OpenValue(f.Def, e.Whole(), content, number)
	if isSegmented(f, e) {
		w.tree.Add(schema.Segment, e.Content())
	} else {
		w.tree.Lay(content, f.Type.Bits)
	}
	w.tree.Close()
}

// appendSegments joins a string in the constructed form of X.690 8.6.4 and 8.7.3.
func appendSegments(joined []byte, outer *ber.Element, kind schema.Kind, depth int) []byte {
	var e ber.Element
	outer.Accept()
	for e.Enter(outer); depth < ber.MaxDepth && e.NextIntact(); {
		switch e.Accept(); {
		case e.Constructed:
			joined = appendSegments(joined, &e, kind, depth+1)
		case kind == schema.BitString && len(joined) > 0 && e.Len() > 0:
			joined = append(joined, e.Content()[1:]...)
			joined[0] = e.Content()[0]
		default:
			joined = append(joined, e.Content()...)
		}
	}
	return joined
}

// note keeps a fact and gives the item's number, which for a text is its coding scheme.
func (w *walker) note(f *schema.Field, e *ber.Element, content []byte, number int64) int64 {
	v := &w.values
	keepFirst := func(fact *[]byte) {
		if *fact == nil && len(content) > 0 {
			*fact = content
		}
	}
	switch f.Fact {
	case schema.FactIMSI:
		keepFirst(&v.imsi)
	case schema.FactMSISDN:
		keepFirst(&v.msisdn)
	case schema.FactGuidance:
		v.guidance = uint8(number)
	case schema.FactScheme:
		v.scheme = byte(number)
	case schema.FactUserData:
		v.scheme, v.text = coding.IA5, content
		w.markAuthor(content)
		return coding.IA5
	case schema.FactUSSD:
		v.text = content
		w.markAuthor(content)
		w.checkPadding(f, e, content)
		return int64(v.scheme)
	case schema.FactCoded:
		return int64(v.scheme)
	default:
		if f.Fact == schema.FactSSStatus {
			w.checkStatus(f, e, number)
		}
		// An empty string of octets says nothing.
		if w.phrased && (len(content) > 0 || f.Type.Kind == schema.Null) {
			w.noteService(f.Fact, content, int(number))
		}
	}
	return number
}

// markAuthor tells the mask who wrote a text. An answer in a menu gets no mark, so it is hidden whole.
func (w *walker) markAuthor(text []byte) {
	if !w.tree.Masking {
		return
	}
	code, isInvoke := w.known.Code, w.component.Kind == model.Invoke
	dials := code == schema.ProcessUSSRequest || code == schema.ProcessUSSData
	prompts := code == schema.USSRequest || code == schema.USSNotify
	switch {
	case dials && isInvoke:
		w.tree.Add(field.DialledText, text)
	case dials, prompts && isInvoke:
		w.tree.Add(field.NetworkText, text)
	}
}
