// One bug of each kind that the two SDKs describe in their own way.
class PaymentError extends Error {
  name = 'PaymentError';
}

function totalPrice(basket) {
  return basket.offer.price * basket.quantity;
}

function chargeCard(card) {
  if (card.expired) throw new PaymentError(`Card ${card.number} has expired`);
}

function readCoupon(text) {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new Error('The coupon is unreadable', { cause });
  }
}

async function reserveStock(item) {
  await item;
  throw new RangeError('Nothing is left in the warehouse');
}

async function loadReviews() {
  const reply = await fetch('/hang-up');
  return reply.json();
}

export const bugs = {
  price: () => totalPrice({ quantity: 2 }),
  card: () => chargeCard({ expired: true, number: Math.floor(Math.random() * 9000) + 1000 }),
  coupon: () => readCoupon('{'),
  stock: () => reserveStock('kettle'),
  reviews: () => loadReviews(),
  selector: () => document.querySelector('#').remove(),
  text: () => Promise.reject('The till is closed'),
};
