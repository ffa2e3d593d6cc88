package synth

import (
	"fmt"
	"time"
)

// The prompts of the bank's menu.
const (
	bankMenu   = "Example Bank\n1. Balance\n2. Send money\n3. Help"
	bankPayee  = "Who gets the money?"
	bankAmount = "Amount for %s:"
	bankPIN    = "Send %d EUR to %s? Enter your PIN:"
)

// Bank writes 20 dialogues with the menu of *150#. Most of those who leave do so when they are asked for their PIN.
func Bank(n *Network) {
	const delay = 150 * time.Millisecond
	for i := range 20 {
		phone, payee, amount := Subscriber(i), []string{"Ada", "Grace", "Edsger"}[i%3], 5+7*i
		sending := []string{"*150#", bankMenu, "2", bankPayee, payee, fmt.Sprintf(bankAmount, payee), fmt.Sprint(amount), fmt.Sprintf(bankPIN, amount, payee)}
		whole := func(texts ...string) {
			n.Exchange([]Link{n.A(phone)}, n.MAP(phone, ussdContext), delay, Menu(texts...)...)
		}
		switch {
		case i < 6:
			whole("*150#", bankMenu, "1", fmt.Sprintf("Your balance is %d.%02d EUR.", 40*i, 17*i))
		case i < 10:
			whole(append(sending, fmt.Sprint(48213+i), fmt.Sprintf("Sent %d EUR to %s. Reference QX%dB.", amount, payee, 9041+i))...)
		case i < 12:
			whole("*150#", bankMenu, "3", "Call 0800 123.\n0. Back", "0", bankMenu, "1", "Your balance is 7.00 EUR.")
		case i < 13:
			dialogue := Menu("*150#", bankMenu, "1", "")
			n.Exchange([]Link{n.A(phone)}, n.MAP(phone, ussdContext), delay, append(dialogue[:3], Error(1, 34))...)
		case i < 14:
			n.abandon(phone, true, 4*time.Second, "*150#", bankMenu)
		case i < 18:
			n.abandon(phone, true, 6*time.Second, sending...)
		default:
			n.abandon(phone, false, 30*time.Second, sending...)
		}
		n.Wait(2 * time.Second)
	}
}

// abandon writes a dialogue up to its last prompt. After a pause the phone releases it, or else the network.
func (n *Network) abandon(p Phone, byPhone bool, pause time.Duration, texts ...string) {
	link := n.A(p)
	for i, component := range Menu(append(texts, "", "")...)[:len(texts)] {
		switch {
		case i == 0:
			link.Send(true, SS(true, Register, Facility(component), Hex("7f 01 00")))
		case i%2 == 0:
			n.Wait(3 * time.Second)
			link.Send(true, SS(true, FacilityMessage, Facility(component)))
		default:
			n.Wait(150 * time.Millisecond)
			link.Send(false, SS(false, FacilityMessage, Facility(component)))
		}
	}
	n.Wait(pause)
	link.Send(byPhone, SS(byPhone, ReleaseComplete))
	link.Close()
}
