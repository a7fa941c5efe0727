// The shop's features, each with a mistake of a kind that real pages make.

const TEAS = [{ name: 'Sencha', price: { amount: 9 } }, { name: 'Oolong' }];
const session = { customer: null, basket: { lines: TEAS.map((tea) => ({ tea, quantity: 1 })) }, wishes: undefined };

class PaymentError extends Error {
  name = 'PaymentError';
}

function basketTotal() {
  let total = 0;
  for (const line of session.basket.lines) total += line.tea.price.amount * line.quantity;
  return total;
}

function applyCoupon() {
  const coupon = { code: 'TEATIME', percent: '10' };
  return `${coupon.code}: ${coupon.percent.toFixed(1)}% off`;
}

function payByCard() {
  const order = 10000 + Math.floor(Math.random() * 90000);
  throw new PaymentError(`The card was declined for order ${order}`);
}

function restoreBasket() {
  try {
    return JSON.parse('{"lines": [');
  } catch (cause) {
    throw new Error('The saved basket could not be restored', { cause });
  }
}

async function loadReviews() {
  const reply = await Promise.resolve({ status: 200, body: {} });
  return reply.body.reviews.map((review) => review.stars);
}

function breadcrumbTrail(category = { title: 'Green tea' }) {
  return [...breadcrumbTrail(category.parent ?? category), category.title];
}

function addToWishList() {
  session.wishes.push(TEAS[0].name);
}

function showGreeting() {
  document.querySelector('#greeting').textContent = 'Welcome back';
}

/** Labels and features by section, the most popular first. */
export const SECTIONS = {
  Basket: {
    'Show the total': basketTotal,
    'Apply a coupon': applyCoupon,
    'Restore my basket': restoreBasket,
    'Add gift wrap': () => Object.defineProperty(Object.freeze({ ...session.basket }), 'giftWrap', { value: true }),
    'Split into boxes': () => new Array(session.basket.lines.length / 3),
  },
  Checkout: {
    'Pay by card': payByCard,
    'Use my address': () => session.customer.address.street,
    'Pick a delivery day': () => new Date('next Tuesday').toISOString(),
    'Pay in euros': () => new Intl.NumberFormat('en', { style: 'currency', currency: 'EURO' }).format(9),
    'Print the receipt': () => btoa('Total: 9 €'),
  },
  Teas: {
    'Read reviews': loadReviews,
    'Add to my wish list': addToWishList,
    'Browse categories': () => breadcrumbTrail(),
    'Search for “50%”': () => decodeURIComponent('50%'),
    'Find the cheapest': () => TEAS.filter((tea) => tea.onSale).reduce((a, b) => (a.price < b.price ? a : b)),
  },
  Account: {
    'Sign in': showGreeting,
    'Share my basket': () => new URL(session.basket.link),
    'Save my settings': () => structuredClone({ onSave: showGreeting }),
    'Chat with us': () => window.helpDesk.openChat({ topic: 'tea' }),
    'Count my points': () => BigInt(120) + session.basket.lines.length,
  },
};
