// Package menus draws the menus of USSD services from their traffic: which
// prompt follows which choice, how many dialogues get there, and how they end.
package menus

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"starhash/dissect"
	"starhash/internal/service"
)

// The bounds of a map, however varied the traffic is.
const (
	maxServices = 200
	maxScreens  = 300
	maxBranches = 24
	maxDepth    = 16
	maxReasons  = 6
	maxExamples = 50
	// maxTyped bounds the free texts of a dialogue, because each is looked for in every later screen.
	maxTyped = 32
	// maxCached bounds the texts whose reading is remembered.
	maxCached = 10_000
)

// Tally counts dialogues, and keeps the flow IDs of the first few.
type Tally struct {
	Count int      `json:"count"`
	Flows []string `json:"flows,omitempty"`
}

func (t *Tally) add(flow string) {
	if t.Count++; len(t.Flows) < maxExamples {
		t.Flows = append(t.Flows, flow)
	}
}

// Filter returns the display filter for the flows that were kept.
func (t Tally) Filter() string {
	quoted := make([]string, len(t.Flows))
	for i, flow := range t.Flows {
		quoted[i] = strconv.Quote(flow)
	}
	return "tx.flow in {" + strings.Join(quoted, ", ") + "}"
}

// Endings counts dialogues by how they ended.
type Endings struct {
	Completed Tally `json:"completed"`
	GaveUp    Tally `json:"gaveUp"`
	TimedOut  Tally `json:"timedOut"`
	Failed    Tally `json:"failed"`
	Open      Tally `json:"open"`
}

func (e *Endings) add(how ending, flow string) {
	[...]*Tally{completed: &e.Completed, gaveUp: &e.GaveUp, timedOut: &e.TimedOut, failed: &e.Failed, stillOpen: &e.Open}[how].add(flow)
}

// Left counts those who gave up or timed out.
func (e *Endings) Left() int { return e.GaveUp.Count + e.TimedOut.Count }

// Kind is what a screen is.
type Kind string

// The kinds of screen.
const (
	// Dialled is the root of a map: the phone has sent the code and shows nothing yet.
	Dialled Kind = "dialled"
	Prompt  Kind = "prompt"
	// Message needs no reply, as the last text of a dialogue.
	Message Kind = "message"
	// Back is a prompt that is already further up on the path. The dialogue is counted on from there.
	Back Kind = "back"
	// Other stands for all that does not fit within the bounds.
	Other Kind = "other"
)

// Screen is a text of the network, reached by one path through the menus.
type Screen struct {
	Kind Kind `json:"kind"`
	// Choice is the option of the screen before that leads here. Typed is true if it was free text instead.
	Choice string `json:"choice,omitempty"`
	Typed  bool   `json:"typed,omitempty"`
	// Text has "…" for each number that is no option, and for whatever repeats free text.
	Text    string `json:"text,omitempty"`
	Reached Tally  `json:"reached"`
	// Wait is the median time that the network took to send it, and Reply the median time that subscribers took over it. Both are seconds.
	Wait  float64 `json:"wait,omitempty"`
	Reply float64 `json:"reply,omitempty"`
	// Endings counts the dialogues whose last screen this was, and Reasons says why they failed.
	Endings
	Reasons []dissect.Count `json:"reasons,omitempty"`
	// Next holds the screens that follow, the most frequent first.
	Next []*Screen `json:"next,omitempty"`

	pattern        string
	parent         *Screen
	lastFlow       string
	waits, replies []time.Duration
}

// Service is the map of one service code.
type Service struct {
	Code string `json:"code"`
	// Endings counts all of its dialogues.
	Endings
	Root *Screen `json:"root"`
	// MostLeft is the screen at which most dialogues were given up or timed out, or nil if none was.
	MostLeft *Screen `json:"-"`

	screens int
}

// Mapper builds the maps of a capture.
type Mapper struct {
	capture  *dissect.Capture
	services map[string]*Service
	read     map[string]prompt
}

// NewMapper returns a Mapper without dialogues.
func NewMapper(capture *dissect.Capture) *Mapper {
	return &Mapper{capture: capture, services: map[string]*Service{}, read: map[string]prompt{}}
}

// Add follows a flow through its menus. It passes over one that is no dialled USSD code.
func (m *Mapper) Add(legs []*dissect.Transaction) error {
	t, dial := dialledLeg(legs)
	if t == nil {
		return nil
	}
	code := service.Dialled(t.MMI)
	if m.services[code] == nil {
		if code == "" || len(m.services) == maxServices {
			return nil
		}
		m.services[code] = &Service{Code: code, Root: &Screen{Kind: Dialled, Text: code}}
	}
	w := walk{Mapper: m, service: m.services[code], flow: t.Flow, sent: dial.InvokeFrame, typed: strings.FieldsFunc(t.MMI, isSeparator)}
	w.visit(w.service.Root)
	last := dial
	for _, o := range t.Operations {
		if prompts(o) {
			w.prompt(o)
			last = o
		}
	}
	how, reason, err := endingOf(m.capture, t, dial, last)
	if err != nil {
		return err
	}
	if how == completed && dial.AnswerText != "" {
		w.show(Message, dial.AnswerText, dial.AnswerFrame)
	}
	w.end(how, reason)
	return nil
}

func isSeparator(r rune) bool { return r == '*' || r == '#' }

// walk is one dialogue on its way through a map.
type walk struct {
	*Mapper
	service *Service
	flow    string
	at      *Screen
	// sent is the frame in which the phone sent something that the network has not yet answered, or 0.
	sent int
	// choice or isTyped tells what that was, and typed holds all free text so far.
	choice  string
	isTyped bool
	typed   []string
}

// visit moves to a screen. A dialogue counts once there, however often it returns.
func (w *walk) visit(s *Screen) {
	if w.at = s; s.lastFlow != w.flow {
		s.lastFlow = w.flow
		s.Reached.add(w.flow)
	}
}

func (w *walk) prompt(o dissect.Operation) {
	if o.Name == "unstructuredSS-Notify" {
		w.show(Message, o.Text, o.InvokeFrame)
		return
	}
	p := w.show(Prompt, o.Text, o.InvokeFrame)
	if o.Outcome != "result" {
		return
	}
	w.at.replies = append(w.at.replies, o.Latency)
	w.sent, w.choice = o.AnswerFrame, p.choice(o.AnswerText)
	if w.isTyped = w.choice == ""; w.isTyped && w.at.Kind != Other {
		w.typed = append(w.typed, o.AnswerText)
	}
}

// show moves on to the screen that has this text.
func (w *walk) show(kind Kind, text string, frame int) prompt {
	if w.at.Kind == Other {
		w.choice = ""
		return prompt{}
	}
	if len(w.typed) > maxTyped {
		w.visit(w.branch(&Screen{Kind: Other}))
		return prompt{}
	}
	p := w.readCached(hideEchoes(text, w.typed))
	wanted, earlier := &Screen{Kind: kind, Choice: w.choice, Typed: w.isTyped, Text: p.shown, pattern: p.pattern}, w.at
	for earlier != nil && (kind != Prompt || earlier.Kind != Prompt || earlier.pattern != p.pattern) {
		earlier = earlier.parent
	}
	if earlier != nil {
		wanted.Kind = Back
	}
	if w.visit(w.branch(wanted)); w.sent != 0 {
		w.at.waits = append(w.at.waits, w.capture.FrameTime(frame).Sub(w.capture.FrameTime(w.sent)))
	}
	if w.at.Kind == Back {
		w.visit(earlier)
	}
	w.sent, w.choice, w.isTyped = 0, "", false
	return p
}

func (m *Mapper) readCached(text string) prompt {
	p, known := m.read[text]
	if !known {
		if p = readPrompt(text); len(m.read) < maxCached {
			m.read[text] = p
		}
	}
	return p
}

// branch returns the screen after the current one that is like wanted, and adds it if it is new.
func (w *walk) branch(wanted *Screen) *Screen {
	for _, s := range w.at.Next {
		if s.Kind == wanted.Kind && s.Choice == wanted.Choice && s.Typed == wanted.Typed && s.pattern == wanted.pattern {
			return s
		}
	}
	if wanted.Kind != Other && (w.service.screens >= maxScreens || len(w.at.Next) >= maxBranches || w.at.depth() >= maxDepth) {
		return w.branch(&Screen{Kind: Other})
	}
	w.service.screens++
	wanted.parent, w.at.Next = w.at, append(w.at.Next, wanted)
	return wanted
}

func (s *Screen) depth() (depth int) {
	for ; s.parent != nil; s = s.parent {
		depth++
	}
	return depth
}

func (w *walk) end(how ending, reason string) {
	w.service.add(how, w.flow)
	if w.at.add(how, w.flow); how != failed {
		return
	}
	if w.choice != "" {
		reason += " after option " + w.choice
	}
	if at := slices.IndexFunc(w.at.Reasons, func(known dissect.Count) bool { return known.Name == reason }); at >= 0 {
		w.at.Reasons[at].Count++
	} else if len(w.at.Reasons) < maxReasons {
		w.at.Reasons = append(w.at.Reasons, dissect.Count{Name: reason, Count: 1})
	}
}

// Services finishes the maps, and lists the most used first.
func (m *Mapper) Services() []*Service {
	services := slices.SortedFunc(maps.Values(m.services), func(a, b *Service) int {
		return cmp.Or(b.Root.Reached.Count-a.Root.Reached.Count, cmp.Compare(a.Code, b.Code))
	})
	for _, s := range services {
		s.finish(s.Root)
	}
	return services
}

func (s *Service) finish(screen *Screen) {
	screen.Wait, screen.Reply, screen.waits, screen.replies = median(screen.waits), median(screen.replies), nil, nil
	if screen.Left() > 0 && (s.MostLeft == nil || screen.Left() > s.MostLeft.Left()) {
		s.MostLeft = screen
	}
	slices.SortStableFunc(screen.Reasons, func(a, b dissect.Count) int { return b.Count - a.Count })
	slices.SortStableFunc(screen.Next, func(a, b *Screen) int { return b.Reached.Count - a.Reached.Count })
	for _, next := range screen.Next {
		s.finish(next)
	}
}

// median is by nearest rank, in seconds.
func median(times []time.Duration) float64 {
	if slices.Sort(times); len(times) == 0 {
		return 0
	}
	return times[(len(times)-1)/2].Seconds()
}
