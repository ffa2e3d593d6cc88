package component

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"starhash/dissect/internal/asn1/ber"
	"starhash/dissect/internal/asn1/schema"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
)

// encoder writes a random value of a type, in random BER forms, and notes each primitive.
type encoder struct {
	*rand.Rand
	leaves []string
	used   map[*schema.Field]bool
}

func (e *encoder) element(tag ber.Tag, constructed bool, content []byte) []byte {
	head, number := []byte{byte(tag>>30) << 6}, uint32(tag)<<2>>2
	if constructed {
		head[0] |= 0x20
	}
	if head[0] |= byte(min(number, 31)); number >= 31 {
		head = append(head, byte(number))
	}
	switch form := e.IntN(6); {
	case form == 0 && constructed:
		return slices.Concat(head, []byte{0x80}, content, []byte{0, 0})
	case form == 1 || len(content) > 127:
		return slices.Concat(head, []byte{0x83, byte(len(content) >> 16), byte(len(content) >> 8), byte(len(content))}, content)
	}
	return slices.Concat(head, []byte{byte(len(content))}, content)
}

func (e *encoder) within(limit schema.Limit, most int64) int64 {
	low := max(limit.Min, min(0, limit.Max))
	return low + e.Int64N(min(limit.Max-low, most)+1)
}

func (e *encoder) value(f *schema.Field) []byte {
	e.used[f] = true
	t := f.Type
	var content []byte
	switch t.Kind {
	case schema.Sequence:
		for i := range t.Fields {
			if t.Required>>i&1 != 0 || !e.used[&t.Fields[i]] || e.IntN(3) == 0 {
				content = append(content, e.value(&t.Fields[i])...)
			}
		}
	case schema.List:
		for range max(e.within(t.Limit, 1), 1) {
			content = append(content, e.value(&t.Fields[0])...)
		}
	case schema.Choice:
		if content = e.value(&t.Fields[e.IntN(len(t.Fields))]); f.Open {
			return content
		}
	default:
		content = e.primitive(f)
		e.leaves = append(e.leaves, fmt.Sprintf("%s=%x", f.Def.Label, content))
		if f.Open {
			return e.element(ber.Private|77, false, content)
		}
	}
	return e.element(f.Tag, t.Kind <= schema.Choice, content)
}

func (e *encoder) primitive(f *schema.Field) []byte {
	switch t := f.Type; t.Kind {
	case schema.Null:
		return nil
	case schema.Integer, schema.Enumerated:
		n := e.within(t.Limit, 100)
		return []byte{byte(n >> 24), byte(n >> 16), byte(n >> 8), byte(n)}
	case schema.BitString:
		bits := e.within(t.Limit, 20)
		return append([]byte{byte(-bits & 7)}, make([]byte, (bits+7)/8)...)
	case schema.Octets:
		return bytes.Repeat([]byte{byte(e.Uint32()) | 4}, int(e.within(t.Limit, 9))) // 4 is SS-Status's P bit
	}
	return []byte{1}
}

func TestEveryTypeSurvivesARoundTrip(t *testing.T) {
	e := &encoder{Rand: rand.New(rand.NewPCG(24, 80)), used: map[*schema.Field]bool{}}
	tree := new(field.Tree)
	tree.Want(field.Everything())
	var family []*field.Def
	check := func(form *schema.Operation, kind model.ComponentKind, of *schema.Type) {
		for round := 0; round < 25 && of != nil; round++ {
			e.leaves = nil
			encoded := tree.Reset(e.value(&of.Self))
			r := parameterReader{tree: tree, known: form, component: &model.Component{Kind: kind}}
			r.element.Begin(tree, encoded)
			r.element.Next()
			blame := r.walkAs(form)
			var leaves []string
			for i, item := range tree.Items {
				if !slices.Contains(family, item.Def) {
					t.Fatalf("%s is not among the fields of %s, so a filter would miss it", item.Def.Name, form.Name)
				}
				if item.Primitive && (i == 0 || item.Length != int32(len(item.Raw))) { // not the bits within a value
					leaves = append(leaves, fmt.Sprintf("%s=%x", item.Def.Label, item.Raw))
					_ = item.Text() // every value can be put into words
				}
			}
			if diff := cmp.Diff(e.leaves, leaves); diff != "" || blame != 0 || len(tree.Faults) > 0 {
				t.Fatalf("%s of %s, %x: blame %d, %v\n%s", of.Name, form.Name, encoded, blame, tree.Faults, diff)
			}
		}
	}
	for _, o := range slices.Concat(schema.Operations[:], schema.Errors[:]) {
		if o != nil {
			family = o.Fields.Members()
		}
		for ; o != nil; o = o.Older {
			check(o, model.Invoke, o.Argument)
			check(o, model.Result, o.Result)
		}
	}
	if len(e.used) < 2500 {
		t.Errorf("only %d fields were reached", len(e.used))
	}
}

func FuzzComponents(f *testing.F) {
	e := &encoder{Rand: rand.New(rand.NewPCG(9, 2)), used: map[*schema.Field]bool{}}
	for code, o := range schema.Operations {
		if o != nil && o.Argument != nil {
			f.Add(e.element(ber.Context|1, true, append([]byte{2, 1, 1, 2, 1, byte(code)}, e.value(&o.Argument.Self)...)))
		}
		if o != nil && o.Result != nil {
			result := e.element(ber.Sequence, true, append([]byte{2, 1, byte(code)}, e.value(&o.Result.Self)...))
			f.Add(e.element(ber.Context|2, true, append([]byte{2, 1, 1}, result...)))
		}
	}
	everything, memo := field.Everything(), new(field.Memo[model.Facts])
	listen := func(*model.Message) {}
	f.Fuzz(func(t *testing.T, data []byte) {
		full, bare := &decode.Context{OnMessage: listen}, &decode.Context{OnMessage: listen, Parameters: memo}
		full.Want(everything)
		bare.Want(nil)
		want := Decode(full, full.Reset(data), Current, nil)
		for i := range full.Items {
			_ = full.Items[i].Text()
		}
		skimming := &decode.Context{Skims: true}
		skimming.Want(nil)
		Decode(skimming, skimming.Reset(data), Current, nil)
		// A frame has room for only so many faults, which the mild ones may use up.
		if len(full.Faults) < 32 && slices.ContainsFunc(skimming.Faults, field.Fault.IsMalformed) != slices.ContainsFunc(full.Faults, field.Fault.IsMalformed) {
			t.Fatalf("skimming finds %v, and a full reading %v", skimming.Faults, full.Faults)
		}
		// The second reading may come from the memo.
		for range 2 {
			got := Decode(bare, bare.Reset(data), Current, nil)
			if len(got) != len(want) || len(full.Faults) != len(bare.Faults) {
				t.Fatalf("the tree changes the reading: %d and %d components, with the faults\n%v and\n%v", len(want), len(got), full.Faults, bare.Faults)
			}
			for i := range got {
				if want[i].ParameterItem = 0; !reflect.DeepEqual(got[i], want[i]) {
					t.Fatalf("component %d is %+v, want %+v", i, got[i], want[i])
				}
			}
		}
	})
}
