export const GET = () => Response.json({ count: 7 });
