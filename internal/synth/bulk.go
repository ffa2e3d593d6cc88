package synth

import (
	"fmt"
	"time"
)

// Loads gives what writes the nth action of each kind of large capture.
var Loads = map[string]func(n *Network, i int){
	// Ordinary traffic of 50,000 subscribers.
	"um": func(n *Network, i int) {
		n.Exchange([]Link{n.Um(Subscriber(i % 50_000))}, nil, delay(i), action(i)...)
	},
	"core": overAAndMAP,
	"map":  overMAP,
	"stp": func(n *Network, i int) {
		n.ViaSTP = true
		overMAP(n, i)
	},
	"iu": func(n *Network, i int) {
		n.Exchange([]Link{n.Iu(Subscriber(i % 50_000))}, nil, delay(i), action(i)...)
	},
	"sip": func(n *Network, i int) { n.IMS(Subscriber(i%50_000)).Converse(nil, dialogue(i)...) },
	"smpp": func(n *Network, i int) {
		if n.bind == nil {
			n.bind = n.SMPP(2775)
		}
		n.bind.converseAlone(Subscriber(i%50_000), dialogue(i))
	},
	// A mirror port on which 19 frames of 20 are not signalling of ours.
	"mixed": func(n *Network, i int) {
		before := n.Frames
		overAAndMAP(n, i)
		for range 19 * (n.Frames - before) {
			n.otherTraffic()
		}
	},
	// The extremes: a new subscriber each time, dialogues that never end, and one that never stops.
	"subscribers": func(n *Network, i int) { n.Attach(Subscriber(i)) },
	"unfinished": func(n *Network, i int) {
		n.MAP(Subscriber(i), ussdContext).Send(true, Begins, Invoke(1, dial, USSD("*100#")))
	},
	"endless": func(n *Network, i int) {
		session := Session{n, Subscriber(0), 1}
		if i == 0 {
			session.Send(true, Begins, Invoke(1, dial, USSD("*100#")))
		}
		session.Send(false, Continues, Invoke(byte(i%100), prompt, USSD("More?")))
		session.Send(true, Continues, Result(byte(i%100), prompt, USSD("1")))
	},
}

// delay makes *130# the slowest code.
func delay(i int) time.Duration {
	if i%7 == 4 {
		return time.Duration(40+i%13) * time.Millisecond
	}
	return time.Duration(1+i%5) * time.Millisecond
}

func overMAP(n *Network, i int) {
	if p := Subscriber(i % 50_000); i%4 == 3 {
		n.Attach(p)
	} else {
		n.Exchange(nil, n.MAP(p, ussdContext), delay(i), action(i)...)
	}
}

func overAAndMAP(n *Network, i int) {
	p := Subscriber(i % 50_000)
	n.Exchange([]Link{n.A(p)}, n.MAP(p, ussdContext), delay(i), action(i)...)
}

// action gives the components of the nth action: mostly USSD, but also a question about forwarding, and an error.
func action(i int) [][]byte {
	switch i % 7 {
	case 2:
		return [][]byte{Invoke(1, interrogateSS, about(0x21)), Result(1, interrogateSS, Octet(0x80, 4))}
	case 3:
		return [][]byte{Invoke(1, dial, USSD("*999#")), Error(1, 36)}
	}
	return Menu(dialogue(i)...)
}

// dialogue gives the texts of the nth USSD dialogue, as Menu takes them.
func dialogue(i int) []string {
	switch i % 7 {
	case 0:
		return []string{"*150#", "1. Balance\n2. Send money\n3. Help", "1", "Your balance is 12.50 EUR."}
	case 1:
		return []string{fmt.Sprintf("*101*%012d#", i), "Your account has been topped up."}
	case 4:
		return []string{"*130#", "You have 1.2 GB left."}
	}
	return []string{"*100#", fmt.Sprintf("Your balance is %d.%02d EUR.", i%90, i%100)}
}

// converseAlone is Converse without MAP and without pauses.
func (b *Bind) converseAlone(p Phone, texts []string) {
	for i, text := range texts {
		switch {
		case i == 0:
			b.Send(p, PSSR, text)
		case i == len(texts)-1:
			b.Send(p, PSSRResponse, text)
		case i%2 == 1:
			b.Send(p, USSR, text)
		default:
			b.Send(p, USSRConfirm, text)
		}
	}
}

// Fill writes a load until the capture has so many frames.
func (n *Network) Fill(load func(*Network, int), frames int) error {
	n.Hop = 100 * time.Microsecond
	for i := 0; n.Frames < frames && n.Err == nil; i++ {
		load(n, i)
	}
	return n.Err
}
