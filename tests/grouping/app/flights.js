import { assert, byId, note, present, readReply } from './support.js';

function departureGate(trip) {
  note('gate');
  // edit
  return trip.outbound.code.toUpperCase();
}

function arrivalGate(trip) {
  note('arrival');
  return `gate ${trip.inbound.code}`;
}

function bothGates(trip) {
  if (trip.oneWay) note(trip.first.terminal);
  note(trip.last.terminal);
}

function seatMap(trip) {
  // edit
  const { rows, aisle } = trip.cabin;
  note(rows * aisle);
}

function mealChoices(trip) {
  for (const meal of trip.meals) note(meal.label);
}

function loungePass(trip) {
  note('lounge');
  assert(trip.status);
  note('granted');
}

function priorityLane(trip) {
  // edit
  assert(trip.fare);
  assert(trip.passport);
  note('lane');
}

function fareRules(trip) {
  note(readReply({ ok: false, status: trip.signedOut ? 401 : 503 }).rules);
}

function baggageRules(trip) {
  note(readReply({ ok: false, status: 503, trip }).allowance);
}

function boardingPass(trip) {
  byId('boarding-pass').title = trip.id;
}

function upgradeOffer(trip) {
  note(present(trip.offer).miles);
}

// One bug with three callers.
function formatFare(fare) {
  return `${fare.amount.toFixed(2)} EUR`;
}

// One deliberate error with two callers.
function exchangeRate() {
  note('rate');
  if (!window.rates) throw new Error('Exchange rates are not loaded yet');
  return window.rates.euro;
}

function legCount(leg) {
  return 1 + stopCount({ leg });
}

function stopCount(stop) {
  note('stop');
  return 1 + legCount({ stop });
}

function connect(trip) {
  // edit
  throw new RangeError(`No connection from ${trip.city} on ${new Date(trip.id * 1e7).toDateString()}`);
}

export const flights = {
  departureGate: [(trip) => note(departureGate(trip))],
  arrivalGate: [(trip) => note(arrivalGate(trip))],
  firstTerminal: [(trip) => note(bothGates({ ...trip, oneWay: true }))],
  lastTerminal: [(trip) => note(bothGates(trip))],
  seatMap: [(trip) => note(seatMap(trip))],
  mealChoices: [(trip) => note(mealChoices(trip))],
  loungePass: [(trip) => note(loungePass(trip))],
  laneFare: [(trip) => note(priorityLane(trip))],
  lanePassport: [(trip) => note(priorityLane({ ...trip, fare: 1 }))],
  faresUnavailable: [(trip) => note(fareRules(trip))],
  faresUnauthorized: [(trip) => note(fareRules({ ...trip, signedOut: true }))],
  baggageRules: [(trip) => note(baggageRules(trip))],
  boardingPass: [(trip) => note(boardingPass(trip))],
  upgradeOffer: [(trip) => note(upgradeOffer(trip))],
  formatFare: [
    (trip) => note(formatFare(trip)),
    (trip) => note([trip].map(formatFare)),
    () => note(formatFare({}).length),
  ],
  exchangeRate: [(trip) => note(trip.id * exchangeRate()), () => note(1 / exchangeRate())],
  mutualRecursion: [(trip) => note(legCount(trip)), (trip) => note(stopCount(trip))],
  connect: [(trip) => note(connect(trip))],
};
