import { ApiError, assert, byId, note, present } from './support.js';

class Room {
  constructor(trip) {
    this.trip = trip;
  }

  get price() {
    return this.trip.rate.nightly * 2;
  }

  render() {
    // edit
    return this.trip.photos.length;
  }
}

class Review {
  stars = window.ratings.average;
}

class Amenities {
  render() {
    return this.items.length;
  }
}

function* nights(trip) {
  yield trip.id;
  yield trip.checkout.day;
}

async function availability(trip) {
  await Promise.resolve();
  // edit
  note(trip.calendar.free);
}

function savedSearch(trip) {
  note(JSON.parse(`<p>${trip.id}`).query);
}

function savedFilters(trip) {
  // edit
  note(JSON.parse(trip.filters).price);
}

function hotelSlug(trip) {
  return decodeURIComponent(`%${trip.city}%`);
}

function guestNames(trip) {
  note([trip].map((guest) => guest.profile.name));
  note('names');
}

function hostNames(trip) {
  note([trip].filter((host) => host.account.name));
  note('hosts');
}

function reserve(trip, step) {
  try {
    step(trip);
  } catch (cause) {
    throw new Error('The reservation could not be made', { cause });
  }
}

function cancelStay(trip) {
  note('cancel');
  throw new ApiError(trip.id > 0 ? 409 : 400);
}

function mapPin(trip) {
  note('pin');
  byId('hotel-map').dataset.city = trip.city;
}

function lateCheckout(trip) {
  assert(trip.member);
  note('late');
}

function breakfast(trip) {
  note(present(trip.board).hours);
}

export const hotels = {
  roomPrice: [(trip) => note(new Room(trip).price)],
  roomPhotos: [(trip) => note(new Room(trip).render())],
  amenities: [() => note(new Amenities().render())],
  reviewField: [() => note(new Review())],
  nights: [(trip) => note([...nights(trip)])],
  availability: [async (trip) => note(await availability(trip))],
  savedSearch: [(trip) => note(savedSearch(trip))],
  savedFilters: [(trip) => note(savedFilters(trip))],
  hotelSlug: [(trip) => note(hotelSlug(trip))],
  guestNames: [(trip) => note(guestNames(trip))],
  hostNames: [(trip) => note(hostNames(trip))],
  reserveCard: [(trip) => note(reserve(trip, ({ card }) => note(card.expiry)))],
  reserveGuest: [(trip) => note(reserve(trip, ({ guest }) => note(guest.surname)))],
  cancelStay: [(trip) => note(cancelStay(trip))],
  mapPin: [(trip) => note(mapPin(trip))],
  lateCheckout: [(trip) => note(lateCheckout(trip))],
  breakfast: [(trip) => note(breakfast(trip))],
  rejectedText: [(trip) => Promise.reject(`Room ${trip.id} is taken`)],
  rejectedObject: [(trip) => Promise.reject({ code: 'overbooked', room: trip.id })],
};
