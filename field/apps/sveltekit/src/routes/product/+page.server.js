const later = (ms, value) => new Promise((resolve) => setTimeout(resolve, ms, value));

export const load = async () => ({ count: await later(300, 7), reviews: later(900, "Twelve sailors like it.") });
