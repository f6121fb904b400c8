//! Steering of roaming: the SOR transparent container with a list of PLMNs (TS 24.501 9.11.3.51).

use nrss_identity::Plmn;

use super::Key;
use crate::ie::take;

/// A list is provided, of PLMNs and access technologies, and no acknowledgement is asked for.
const HEADER: u8 = 0x06;
/// TS 31.102 4.2.5.
const NG_RAN: [u8; 2] = [0x08, 0x00];

/// The networks that the home network prefers.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Steering {
    /// From 1 for each K_AUSF (TS 33.501 6.14.2.3).
    pub counter: u16,
    pub plmns: Vec<Plmn>,
}

impl Steering {
    pub fn seal(&self, k_ausf: &Key) -> Vec<u8> {
        let entries = self.plmns.iter().map(|plmn| [&plmn.octets()[..], &NG_RAN].concat());
        let (counter, list) = (self.counter.to_be_bytes(), entries.collect::<Vec<_>>().concat());
        [&[HEADER][..], &mac(k_ausf, &counter, &list), &counter, &list].concat()
    }

    /// `None` for another kind of container, or a wrong MAC.
    pub fn open(mut container: &[u8], k_ausf: &Key) -> Option<Self> {
        let rest = &mut container;
        let ([HEADER], code, counter) = (take(rest)?, take(rest)?, take(rest)?) else {
            return None;
        };
        let entries = rest.as_chunks::<5>().0.iter();
        let plmns = entries.flat_map(|&[a, b, c, ..]| Plmn::from_octets([a, b, c])).collect();
        (mac(k_ausf, &counter, rest) == code)
            .then(|| Self { counter: u16::from_be_bytes(counter), plmns })
    }
}

/// SoR-MAC-IAUSF (TS 33.501 A.17).
fn mac(k_ausf: &Key, counter: &[u8; 2], list: &[u8]) -> [u8; 16] {
    Key::derive(&k_ausf.0, 0x77, &[&[HEADER], counter, list]).low_half()
}

#[cfg(test)]
mod tests {
    use oxirush_security::nas_5gs::{KAusf, derive_sor_mac_ausf};

    use super::*;

    #[test]
    fn the_code_is_that_of_another_implementation_and_protects_the_list() {
        let (key, list) = (Key([7; 32]), [0x00, 0xF1, 0x10, 0x08, 0x00]);
        let steering = Steering { counter: 1, plmns: vec![Plmn::TEST] };
        let mut container = steering.seal(&key);
        let code = derive_sor_mac_ausf(&KAusf::new(&key.0), &[6], 1, Some(&list)).unwrap();
        assert_eq!(container, [&[6][..], &code, &[0, 1], &list].concat());
        assert_eq!(Steering::open(&container, &key), Some(steering));
        container[19] ^= 1;
        assert_eq!(Steering::open(&container, &key), None);
    }
}
