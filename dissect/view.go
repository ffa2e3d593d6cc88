package dissect

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/filter"
	"starhash/internal/capture/capfile"
)

var (
	everyField = sync.OnceValue(field.Everything)
	// summaryFields are those that a frame's protocol and summary are made from.
	summaryFields = sync.OnceValue(func() (defs []*field.Def) {
		for _, def := range field.All() {
			if def.Kind == field.KindProtocol || def.Rank > 0 {
				defs = append(defs, def)
			}
		}
		return defs
	})
)

// view says which parts of a Frame are filled in.
type view struct {
	fieldSet
	columns       [][]filter.Use
	tree, summary bool
	// lastShown is the time of the last frame described, if a column needs that.
	lastShown *int64
}

func newView(q Query) (*view, error) {
	v := &view{fieldSet: q.Filter.needs(), tree: q.Tree, summary: q.Tree || q.Fields == nil}
	for _, name := range q.Fields {
		uses := filter.Lookup(name)
		if uses == nil {
			return nil, filterError(filter.Unknown(name))
		}
		v.columns = append(v.columns, uses)
		defs := make([]*field.Def, len(uses))
		for i, use := range uses {
			defs[i] = use.Def
		}
		v.add(defs...)
	}
	if v.tree {
		asked := v.ofFrames
		v.ofFrames = slices.Clone(everyField())
		for id, wanted := range asked {
			v.ofFrames[id] = v.ofFrames[id] || wanted
		}
	} else if v.summary {
		v.add(summaryFields()...)
	}
	return v, nil
}

// frame describes what the decoder has just read. items may add the fields of its transactions.
func (v *view) frame(d *decoder, p *capfile.Packet, items []field.Item, owners []*correlate.Transaction) *Frame {
	bare := Frame{Number: int(d.Frame), Time: utc(p.Time), Length: max(p.Length, len(p.Data))}
	f := new(bare)
	if !d.panics.guard(d.Frame, func() { v.fill(f, d, items, owners) }) {
		*f = bare
		f.Values = make([][]string, len(v.columns))
	}
	if !v.summary {
		return f
	}
	if own := d.panics.findings(d.Frame); own != nil {
		f.Findings, f.Summary = append(f.Findings, own...), strings.TrimSpace(f.Summary+" [starhash failed on this frame]")
	}
	return f
}

func (v *view) fill(f *Frame, d *decoder, items []field.Item, owners []*correlate.Transaction) {
	for _, uses := range v.columns {
		if uses[0].Def == shownDeltaField {
			f.Values = append(f.Values, []string{field.Seconds(d.Time - *cmp.Or(v.lastShown, &d.Time))})
		} else {
			f.Values = append(f.Values, column(uses, items))
		}
	}
	if v.ofIndex {
		v.lastShown = new(d.Time)
	}
	if !v.summary {
		return
	}
	if d.From.Addr().IsValid() {
		f.From, f.To = d.From.Addr().String(), d.To.Addr().String()
	}
	f.Protocol, f.Summary = summarize(d.Items)
	for i := range d.Faults {
		f.Findings = append(f.Findings, finding(&d.Faults[i].Fault, d.Frame))
	}
	for _, t := range owners {
		f.Transactions = append(f.Transactions, t.ID())
		for i := range t.Findings {
			if found := &t.Findings[i]; found.Frame == d.Frame {
				if described := finding(&found.Fault, d.Frame); !slices.Contains(f.Findings, described) {
					f.Findings = append(f.Findings, described)
				}
			}
		}
	}
	if v.tree {
		f.Sources = sources(&d.Tree)
		f.Tree, _ = buildTree(d.Items, f.Findings)
	}
}

func column(uses []filter.Use, items []field.Item) (values []string) {
	for i := range items {
		for _, use := range uses {
			if use.Def != items[i].Def {
				continue
			}
			switch value := items[i].As(use.Alias); {
			case use.Kind == field.KindProtocol:
				values = append(values, use.Name)
			case use.Kind == field.KindGroup:
				values = append(values, "1")
			case value != "":
				values = append(values, value)
			}
		}
	}
	return values
}
