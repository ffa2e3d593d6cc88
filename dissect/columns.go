package dissect

// Columns reads the frames of a Capture with the values of some fields. It serves one goroutine.
type Columns struct {
	view   *view
	reader *reader
}

// Columns prepares to read any fields that Fields lists. An unknown name gives a *FilterError.
func (c *Capture) Columns(fields ...string) (*Columns, error) {
	v, err := newView(Query{Fields: fields})
	if err != nil {
		return nil, err
	}
	v.summary = true
	v.add(headlines.Members()...)
	return &Columns{v, c.newReader(v.ofFrames)}, nil
}

// Frame is Capture.Frame without a tree, and with Values. For frame.time_delta_displayed, ask for frames in the order shown.
func (c *Columns) Frame(number int) (*Frame, error) {
	if number < 1 || number >= 1<<32 {
		return nil, ErrNotFound
	}
	return c.reader.describe(uint32(number), c.view)
}
