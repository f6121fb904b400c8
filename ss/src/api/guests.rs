//! The clients of `nrss cell`. Each is a script of its own, and they share the rules.

use std::rc::Rc;
use std::time::{Duration, Instant};

use crossbeam_channel::TryRecvError;
use nrss_nas::Access;
use serde_json::json;

use super::client::Client;
use super::feed::Feed;
use super::listener::Listener;
use super::method::Method;
use super::rules::Rules;
use super::session::{Role, Session};
use crate::script::Test;
use crate::stop::Stop;
use crate::world::{World, executor};

const MAX_GUESTS: usize = 16;
/// A client has one call begun in this time at most, however many it sends.
const TICK: Duration = Duration::from_millis(5);

/// Serves the API beside the services, until the world ends.
pub(crate) fn serve_guests(world: &Rc<World>, listeners: Vec<Listener>, feed: Option<&Feed>) {
    if listeners.is_empty() {
        return;
    }
    let (shared, rules) = (world.clone(), Rc::new(Rules::default()));
    if let Some(feed) = feed {
        let scene =
            json!({"id": "Plain network", "title": "The UE is served, and nothing is judged"});
        feed.follow(world, scene, Access::ThreeGpp, Rc::downgrade(&rules));
    }
    executor::spawn(world, async move {
        let (world, started) = (&shared, Instant::now());
        loop {
            tick(world).await;
            // People work in real time, so a simulated link is held to it.
            if world.settings.is_simulated() {
                std::thread::sleep(
                    world.clock.now().saturating_sub(started.elapsed()).min(2 * TICK),
                );
            }
            // A script waits for such a connection to be released, and here nothing releases it.
            world.port(Access::ThreeGpp).served_line.take();
            let guests = Rc::strong_count(&rules) - 1;
            if let Some(client) =
                listeners.iter().find_map(Listener::accept).filter(|_| guests < MAX_GUESTS)
            {
                executor::spawn(world, serve(world.clone(), client, rules.clone()));
            }
        }
    });
}

async fn tick(world: &World) {
    world.clock.until(world.clock.now() + TICK, &|| false).await;
}

async fn serve(world: Rc<World>, client: Client, rules: Rc<Rules>) {
    let outbox = client.outbox.clone();
    let has_left = move || outbox.is_gone().then(|| Stop::Error("the client has left".to_owned()));
    let mut t = Test::guest(&world, Access::ThreeGpp, Box::new(has_left));
    let mut session = Session::new(&mut t, Role::Guest);
    (session.rules, session.outbox) = (Some(rules), Some(client.outbox.clone()));
    loop {
        match client.requests.try_recv() {
            Ok(request) => {
                let reply = Method::dispatch(&mut session, request.call).await;
                client.answer(request.id, &reply);
            }
            Err(TryRecvError::Disconnected)
                if session.outbox.is_some() || client.outbox.is_gone() =>
            {
                return;
            }
            Err(_) => {}
        }
        tick(&world).await;
    }
}
