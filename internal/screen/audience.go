package screen

// publicFrom is how many different subscribers make a screen public.
const publicFrom = 3

// Audience counts the subscribers who were sent one screen. The zero value is ready.
//
// It counts only those who are known to differ. A TMSI proves nothing, since a subscriber gets new ones all
// the time. Nor does an IMSI beside a number: they may be the same person, seen on two interfaces.
type Audience struct {
	// people holds each under every identity that they were seen with.
	people map[string]*person
	// withIMSI and withNumber count the people who have one.
	withIMSI, withNumber int
	public               bool
}

type person struct {
	hasIMSI, hasNumber bool
	// sameAs is set once they have turned out to be another entry.
	sameAs *person
}

// Add notes that the screen was sent to a subscriber. Either identity may be empty.
// Call it once for a flow, with what all its legs know.
func (a *Audience) Add(imsi, number string) {
	if a.public {
		return
	}
	if a.people == nil {
		a.people = map[string]*person{}
	}
	seen := &person{hasIMSI: imsi != "", hasNumber: number != ""}
	// The whole number is there because some gateways address a subscriber by IMSI.
	for _, identity := range [...]string{imsi, number, ending(number)} {
		if identity == "" {
			continue
		}
		if known := a.find(identity); known != nil && known != seen {
			a.count(known, -1)
			seen.hasIMSI = seen.hasIMSI || known.hasIMSI
			seen.hasNumber = seen.hasNumber || known.hasNumber
			known.sameAs = seen
		}
		a.people[identity] = seen
	}
	a.count(seen, 1)
	if max(a.withIMSI, a.withNumber) >= publicFrom {
		*a = Audience{public: true}
	}
}

// Public tells whether the screen is.
func (a *Audience) Public() bool { return a.public }

func (a *Audience) find(identity string) *person {
	p := a.people[identity]
	for p != nil && p.sameAs != nil {
		if further := p.sameAs.sameAs; further != nil {
			p.sameAs = further // so that the next search is shorter
		}
		p = p.sameAs
	}
	return p
}

func (a *Audience) count(p *person, change int) {
	if p.hasIMSI {
		a.withIMSI += change
	}
	if p.hasNumber {
		a.withNumber += change
	}
}

// ending is the same for a number with and without its country code.
func ending(number string) string {
	const sharedDigits = 8
	return number[max(len(number)-sharedDigits, 0):]
}
